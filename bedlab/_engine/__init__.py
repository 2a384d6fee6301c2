"""The solvers' machinery: a model as arrays, HiGHS, GLPK, and judging how a solve ended."""

"""The choices that `solve` offers. They stand apart so that `bedlab --help` need import nothing."""

RULES = ("current", "triage")
POLICIES = ("optimal", *RULES)
SOLVERS = ("highs", "glpk")
FORMULATIONS = ("pairwise", "hub")
TIME_LIMIT = 60.0  # seconds

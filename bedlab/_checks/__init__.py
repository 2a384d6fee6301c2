"""Tidy and check the DataFrames and settings of a case, with a named function for each check."""

"""Turn a public download into a case's tables, and say what was dropped on the way.

rows = read_table("deaths.csv").keep({"State": "Virginia"})
deaths = rows.weekly("Week", "Deaths", measure="new")
"""

from bedlab.public._extract import Extract
from bedlab.public._reading import read_table

__all__ = ["Extract", "read_table"]

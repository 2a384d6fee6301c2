"""The one reader: bytes to grids, grids to tables, tables to the parts of a case."""

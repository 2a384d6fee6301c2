"""Files to DataFrames, and their cells to text, numbers and dates. It knows nothing of beds."""

"""The largest input that is read. docs/case-format.md states the same figures."""

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 100_000_000
CELLS = 5_000_000
SITES = 20_000
PERIODS = 5_000
SEVERITIES = 50
SITE_PERIODS = 2_000_000
# HiGHS takes 1e20 for infinity, and loses accuracy well before that.
NUMBER = 1e15

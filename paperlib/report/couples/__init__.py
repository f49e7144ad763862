"""The report on how the share of couples protected compares with the fall in births."""

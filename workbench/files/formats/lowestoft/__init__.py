"""The Lowestoft format, which SAM's data files also use."""

"""From an earlier stock to this one, one change at a time."""

"""Risk, rebuilding and goal seek."""

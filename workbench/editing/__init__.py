"""Changes to a stock, and their undo."""

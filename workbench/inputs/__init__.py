"""The tables that a stock can hold, each declared once."""

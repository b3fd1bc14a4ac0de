"""Reading and writing stocks and tables."""

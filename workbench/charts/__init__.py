"""Charts as plain data, and the adapters that draw them."""

"""What every subject is built from. It knows none of them."""

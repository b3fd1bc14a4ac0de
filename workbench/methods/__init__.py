"""The ways to reconstruct a stock, each behind the interface in method.py."""

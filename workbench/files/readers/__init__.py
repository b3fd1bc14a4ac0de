"""Readers of other programs' files, and of tables as people keep them."""

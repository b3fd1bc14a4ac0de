"""A stock and its results, written for other programs and for people."""

"""The assessment methods, each behind the interface in method.py."""

"""The types that every subject is built from. This package imports no subject."""

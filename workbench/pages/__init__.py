"""Which tables, settings and charts are shown together."""

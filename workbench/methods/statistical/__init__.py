"""The statistical catch-at-age model."""

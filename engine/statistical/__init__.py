"""Statistical catch-at-age: the forward model, its fit, and its posterior."""

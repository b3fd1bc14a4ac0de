"""Statistical catch-at-age: one forward model made of parts, its fit, and its posterior."""

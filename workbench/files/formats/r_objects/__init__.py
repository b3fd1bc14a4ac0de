"""R's own files: .rds, .RData and .rda. R is not needed, and nothing in them is evaluated."""

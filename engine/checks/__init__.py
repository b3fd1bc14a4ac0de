"""Finding the values in a table that are probably slips."""

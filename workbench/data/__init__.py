"""The input tables, the fleets, the ages and years analysed, and the units."""

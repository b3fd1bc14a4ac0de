"""A chart as text or as SVG, and the inks and glyphs of the terminal."""

"""One table to and from text, however people lay it out."""

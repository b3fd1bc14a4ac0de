"""The line to the terminal: few bytes out, and nothing misread on the way in."""

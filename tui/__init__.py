"""The terminal app."""

import os

os.environ.setdefault("TEXTUAL_FPS", "1000")  # Textual reads this once, on import.

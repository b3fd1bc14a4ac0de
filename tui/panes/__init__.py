"""The regions of the screen. Each draws lines of text from the state of the view."""

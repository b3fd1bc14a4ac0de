"""Tables as people keep them: in text files, on sheets, and in pandas frames."""

"""N and F from another program."""

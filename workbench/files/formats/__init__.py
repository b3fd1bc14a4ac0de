"""One module or folder for each file format. A format reports candidates, and decides nothing."""

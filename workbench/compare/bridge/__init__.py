"""The bridging analysis: from an earlier stock to this one, one change at a time."""

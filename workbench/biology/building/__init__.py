"""Input tables calculated from other data, which the analyst previews and may accept."""

"""Input tables worked out from other data, for the analyst to accept or not."""

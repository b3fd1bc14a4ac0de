"""SAM's configuration of its model, from a model.cfg or from R."""

"""The state-space model, with the options and defaults of SAM."""

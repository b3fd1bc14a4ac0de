"""The forecast, reference points and risk."""

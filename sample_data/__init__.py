"""The sample stocks: one stock folder each."""

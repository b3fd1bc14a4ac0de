"""What the forecast and the reference points assume: settings, biology and recruitment."""

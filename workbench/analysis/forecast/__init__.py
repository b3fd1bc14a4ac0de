"""From the stock's past to its forecast, its reference points and the advice."""

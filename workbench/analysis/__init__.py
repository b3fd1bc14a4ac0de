"""From a stock to its results, in stages that are each computed once."""

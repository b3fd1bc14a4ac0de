"""Growth, mortality and ageing: the steps that come before an assessment."""

"""The named tables that the app and the command line show."""

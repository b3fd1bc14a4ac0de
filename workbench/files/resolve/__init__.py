"""Turns the candidates of any format into a stock, and an account of every file."""

"""The statistical model of a stock: its data, its parts and its fit."""

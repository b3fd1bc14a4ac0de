"""Keeps work safe from lost connections, crashes, other windows and other programs."""

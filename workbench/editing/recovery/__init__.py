"""Keeps work safe from dropped links, crashes, other windows and other programs."""

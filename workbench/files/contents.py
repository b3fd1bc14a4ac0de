"""What an import made of each of its sources, for the analyst to look over."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Item:
    table: str
    """The table that it became, or nothing if it is left out."""
    origin: str
    source: str = ""
    """Its name in `ReadOptions.roles`, if its role can be changed."""
    summary: str = ""
    """The text of the note that says all this."""

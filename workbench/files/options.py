"""Answers to what a file leaves ambiguous."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from yearclass.workbench.numerals import Decimal
from yearclass.workbench.problems import StockError
from yearclass.workbench.wording import quoted

LEFT_OUT = "none"
"""The role of a file, sheet or column that is not to be read."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    decimal: Literal["point", "comma"] | None = None
    ages_in: Literal["rows", "columns"] | None = None
    catch_from: str | None = None
    """The sheet or file that holds the catch."""
    roles: Mapping[str, str] = field(default_factory=dict)
    """What a file, sheet or column holds, by its name: an input table, "index" or `LEFT_OUT`."""
    skips_years: bool = False
    """Whether the table may leave years out, as a survey does. They are then missing."""

    @property
    def mark(self) -> Decimal | None:
        return None if self.decimal is None else "." if self.decimal == "point" else ","

    def answered(self, option: str, value: str) -> "ReadOptions":
        """With one of the choices of an `Ambiguous`. Those of "read" are like "wt.csv=weights"."""
        if option != "read":
            answer: dict[str, Any] = {option: value}
            return replace(self, **answer)
        source, equals, role = value.rpartition("=")
        if not equals:
            raise StockError(f"--read {quoted(value)} needs a table, as in --read wt.csv=weights.")
        return replace(self, roles={**self.roles, source: role.strip()})

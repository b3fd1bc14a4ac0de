"""The analyst's answers to whatever is ambiguous in a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from yearclass.workbench.core.numerals import Decimal
from yearclass.workbench.core.problems import StockError, unknown
from yearclass.workbench.core.wording import quoted

LEFT_OUT = "none"
"""The role of a file, sheet or column that is not to be read."""
INDEX = "index"
"""The role of a survey of any kind."""
PLUS_GROUP = "plus_group"
"""The key in a pandas frame's `attrs` that holds the age of its plus group."""
UNITS = ("number_unit", "weight_unit")
ANSWERS = {"decimal": ("point", "comma"), "ages_in": ("rows", "columns")}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    decimal: Literal["point", "comma"] | None = None
    ages_in: Literal["rows", "columns"] | None = None
    catch_from: str | None = None
    """The sheet or file that holds the catch."""
    roles: Mapping[str, str] = field(default_factory=dict)
    """What a file, sheet or column holds, by its name: an input table, "index" or `LEFT_OUT`."""
    by_source: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """`decimal` or `ages_in` for one file or sheet alone, by its name."""
    units: Mapping[str, str] = field(default_factory=dict)
    """The settings in `UNITS` that the analyst has given."""
    method: str | None = None
    """The assessment method that the analyst chose on reviewing another program's files."""
    framework: str | None = None
    """The advice framework that the analyst chose in that review."""
    name: str | None = None
    """The stock's name, if the analyst gave one on that review."""
    skips_years: bool = False
    """Whether the table may leave years out, as a survey does. They are then missing."""

    @property
    def mark(self) -> Decimal | None:
        return None if self.decimal is None else "." if self.decimal == "point" else ","

    def answered(self, option: str, value: str) -> "ReadOptions":
        """Return the options with one of the choices of an `Ambiguous` error applied.

        A value for "read" is like "wt.csv=weights", and one for "set" is like "weight_unit=g". A
        value for an option in `ANSWERS` is like "comma" or, for one file, "wt.csv=comma".
        """
        name, equals, answer = value.rpartition("=")
        answer = answer.strip()
        if option == "read":
            if not equals:
                raise StockError(
                    f"--read {quoted(value)} needs a table, as in --read wt.csv=weights."
                )
            return replace(self, roles={**self.roles, name: answer})
        if option == "set":
            return replace(self, units={**self.units, name: answer})
        if option in ANSWERS and answer not in ANSWERS[option]:
            raise unknown(f"choice of {option}", answer, ANSWERS[option])
        if option in ANSWERS and equals:
            answers = {**self.by_source.get(name, {}), option: answer}
            return replace(self, by_source={**self.by_source, name: answers})
        change: dict[str, Any] = {option: value}
        return replace(self, **change)

    def for_source(self, *names: str) -> "ReadOptions":
        """Return the options with the answers applied for the file or sheet of these names."""
        options = self
        for name in names:
            for option, answer in self.by_source.get(name, {}).items():
                options = options.answered(option, answer)
        return options

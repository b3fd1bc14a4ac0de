"""A table together with what is needed to show it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from yearclass.engine.arrays import Array, Mask
from yearclass.workbench.analysis.stages import Analysis
from yearclass.workbench.problems import Label
from yearclass.workbench.table import Table


@dataclass(frozen=True)
class Sheet:
    table: Table
    unit: str = ""
    guessed: Mask | None = None
    """Cells that still depend on the terminal guess."""
    assumed: Mask | None = None
    unused: Mask | None = None
    """Cells outside the ages and years analysed."""
    foot: tuple[str, Array] | None = None
    """A row of totals or means, and its label."""
    column_help: Mapping[Label, str] = field(default_factory=dict)
    plus_group: bool = False


@dataclass(frozen=True)
class Result:
    """A named, computed table."""

    name: str
    title: str
    help: str
    sheet: Callable[[Analysis], Sheet]

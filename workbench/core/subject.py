"""All that one subject offers, as one value."""

from dataclasses import dataclass
from typing import Any

from yearclass.workbench.core.chart import NamedChart
from yearclass.workbench.core.layouts import Input
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.sheet import Result


@dataclass(frozen=True, eq=False)
class Section:
    """Settings under one heading of a form."""

    title: str
    settings: tuple[Setting[Any], ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class Subject:
    sections: tuple[Section, ...] = ()
    inputs: tuple[Input, ...] = ()
    tables: tuple[Result, ...] = ()
    charts: tuple[NamedChart, ...] = ()

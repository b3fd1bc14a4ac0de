"""The settings, inputs, result tables and charts that one subject declares."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from yearclass.workbench.core.chart import Guide, NamedChart
from yearclass.workbench.core.layouts import Input
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.sheet import Result
from yearclass.workbench.core.stages import Stage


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
    guides: Mapping[str, Stage[tuple[Guide, ...]]] = field(default_factory=dict)
    """Reference lines to add to charts, by chart name. The charts may be other subjects'."""

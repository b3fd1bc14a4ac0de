"""The adopted reference points, as lines on the charts of spawning biomass and F."""

from typing import Any

from yearclass.workbench.advice.assumptions.forecast_settings import RULE_TRIGGER
from yearclass.workbench.advice.ices.points import adopted, follows_plan, is_chosen
from yearclass.workbench.advice.ices.rule_settings import FMGT
from yearclass.workbench.core.chart import Guide
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis


def _lines(analysis: Analysis, **labels: str) -> tuple[Guide, ...]:
    if not analysis.read(is_chosen):
        return ()
    return tuple(
        Guide("y", value, label, limit=name.endswith("lim"))
        for name, label in labels.items()
        if (value := getattr(adopted(analysis), name))
    )


def _of_plan(analysis: Analysis, setting: Setting[Any], label: str) -> tuple[Guide, ...]:
    """Return a line for a management plan's own point, if one is typed."""
    if (
        analysis.read(follows_plan)
        and analysis.read(setting.is_set)
        and (value := analysis[setting])
    ):
        return (Guide("y", value, label),)
    return ()


def _of_ssb(analysis: Analysis) -> tuple[Guide, ...]:
    points = _lines(analysis, blim="Blim", btrigger="Btrigger", bpa="Bpa")
    return points + _of_plan(analysis, RULE_TRIGGER, "SSBmgt")


def _of_f(analysis: Analysis) -> tuple[Guide, ...]:
    return _lines(analysis, flim="Flim", fmsy="Fmsy", fpa="Fpa") + _of_plan(analysis, FMGT, "Fmgt")


GUIDES = {"ssb": _of_ssb, "future-ssb": _of_ssb, "mean-f": _of_f, "future-f": _of_f}

"""The adopted reference points, as lines on the charts of spawning biomass and F."""

from yearclass.workbench.advice.ices.points import adopted, is_chosen
from yearclass.workbench.core.chart import Guide
from yearclass.workbench.core.stages import Analysis


def _lines(analysis: Analysis, **labels: str) -> tuple[Guide, ...]:
    """Return a line for each adopted point. Points with equal values share the first's line."""
    if not analysis.read(is_chosen):
        return ()
    found: dict[float, Guide] = {}
    for name, label in labels.items():
        if value := getattr(adopted(analysis), name):
            found.setdefault(value, Guide("y", value, label, limit=name.endswith("lim")))
    return tuple(found.values())


def _of_ssb(analysis: Analysis) -> tuple[Guide, ...]:
    return _lines(analysis, blim="Blim", btrigger="Btrigger", bpa="Bpa")


def _of_f(analysis: Analysis) -> tuple[Guide, ...]:
    return _lines(analysis, flim="Flim", fmsy="Fmsy", fpa="Fpa")


GUIDES = {"ssb": _of_ssb, "future-ssb": _of_ssb, "mean-f": _of_f, "future-f": _of_f}

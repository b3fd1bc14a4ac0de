"""The XML file that ICES's Stock Assessment Graphs (SAG) database takes.

The fields and their order are those of the R package icesSAG 1.6.5.
"""

import math
from dataclasses import dataclass
from html import escape

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.advice import framework
from yearclass.workbench.advice.assumptions.forecast_settings import F_SCALE
from yearclass.workbench.advice.assumptions.future_biology import f_scale
from yearclass.workbench.checks.soundness import serious_failures
from yearclass.workbench.core.problems import NoData, Note
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import plain, spans
from yearclass.workbench.data.window import fish_per_unit, mean_f_ages, mean_f_is_weighted, window
from yearclass.workbench.files.writers import contents
from yearclass.workbench.files.writers.standard_series import StandardSeries, standard_series
from yearclass.workbench.methods.method import method_of

_ROOT = (
    '<Assessment xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
    'xsi:noNamespaceSchemaLocation="ICES_Standard_Graphs.xsd">'
)
_MODEL_NAMES = {"sam": "SAM", "xsa": "XSA", "statistical": "SCA"}
_POINTS = {
    "MSYBtrigger": framework.BTRIGGER,
    "FMSY": framework.FMSY,
    "Blim": framework.BLIM,
    "Bpa": framework.BPA,
    "Flim": framework.FLIM,
    "Fpa": framework.FPA,
}
_ESTIMATES = {"Recruitment": "recruits", "TBiomass": "biomass", "StockSize": "ssb"}
_CATCHES = {"Catches": "yield", "Landings": "landings", "Discards": "discards"}
_NOT_IN_XML = dict.fromkeys((0xFFFE, 0xFFFF), "\ufffd")

Fields = dict[str, str | float | None]
"""A field that is None or NaN is left out. One that is "" is written empty, to be filled in."""


@dataclass(frozen=True)
class Submitter:
    """What only the analyst knows."""

    stock_code: str = ""
    contact: str = ""


def _stock_fields(analysis: Analysis, series: StandardSeries, submitter: Submitter) -> Fields:
    has_points = analysis.read(framework.adopts_points)
    is_apical, has_fitted = analysis[F_SCALE] == "peak", series.fitted_catch.any()
    return {
        "StockCode": submitter.stock_code.strip(),
        "AssessmentYear": _last_year_with_f(series) + 1,
        "StockCategory": 1,
        **{name: analysis[each] for name, each in _POINTS.items() if has_points},
        "Fage": None if is_apical else spans(mean_f_ages(analysis)),
        "CatchesLandingsUnits": "t",
        "ConfidenceIntervalDefinition": "95%" if series.size.has_interval else None,
        "RecruitmentAge": window(analysis).ages.start,
        "RecruitmentDescription": "Recruitment",
        "RecruitmentUnits": "NE3",
        "FishingPressureDescription": "F",
        "StockSizeDescription": "SSB",
        "StockSizeUnits": "t",
        "NameSystemProducedFile": f"yearclass {contents.version()}",
        "ContactPerson": submitter.contact.strip(),
        "CustomSeriesName1": "Model catch" if has_fitted else None,
        "CustomSeriesUnits1": "t" if has_fitted else None,
        "Purpose": "Advice",
        "ModelType": "A",
        "ModelName": _MODEL_NAMES.get(analysis.read(method_of).name, ""),
    }


def _last_year_with_f(series: StandardSeries) -> int:
    f = series.of["mean_f"]
    return series.years[int(np.flatnonzero(np.isfinite(f.values) & ~f.assumed).max(initial=0))]


def _reported_landings(analysis: Analysis, years: range) -> Array:
    fishery = analysis.table("fishery")
    return fishery.over(years, ["landings"])[:, 0] if fishery else np.full(len(years), np.nan)


def _yearly_fields(analysis: Analysis, series: StandardSeries) -> dict[str, Array]:
    """The database cannot mark a catch or an F as assumed, so those are left out."""
    found: dict[str, Array] = {}
    nothing = np.full(len(series.years), np.nan)
    for field, name in _ESTIMATES.items():
        if each := series.of.get(name):
            scale = fish_per_unit(analysis) / 1000 if name == "recruits" else 1
            ends = {f"Low_{field}": each.low, field: each.values, f"High_{field}": each.high}
            found |= {key: scale * values for key, values in ends.items()}
    for field, name in _CATCHES.items():
        each = series.of.get(name)
        found[field] = np.where(each.assumed, np.nan, each.values) if each else nothing
    fitted, f = series.fitted_catch, series.of["mean_f"]
    reported = _reported_landings(analysis, series.years)
    return found | {
        "Landings": np.where(fitted, reported, found["Landings"]),
        "Low_FishingPressure": f.low,
        "FishingPressure": np.where(f.assumed, np.nan, f.values),
        "High_FishingPressure": f.high,
        "CustomSeries1": np.where(fitted, series.catch.values, np.nan),
    }


def _elements(fields: Fields, indent: str) -> list[str]:
    lines = []
    for name, value in fields.items():
        if isinstance(value, str):
            text = escape(plain(value).translate(_NOT_IN_XML), quote=False)
        elif value is not None and math.isfinite(value):
            text = np.format_float_positional(value, 9, fractional=False, trim="-")
        else:
            continue
        lines.append(f"{indent}<{name}>{text}</{name}>")
    return lines


def _notes(analysis: Analysis, series: StandardSeries, fields: Fields) -> list[Note]:
    said = []
    if empty := [name for name, value in fields.items() if value == ""]:
        said.append(f"Fill in {', '.join(empty)} in the file before you upload it.")
    if fitted := np.array(series.years)[series.fitted_catch].tolist():
        said.append(
            f"Catches is empty in {spans(fitted)}, where the catch at age is not complete. "
            "The model's catch is in CustomSeries1."
        )
    if analysis[F_SCALE] == "peak" or mean_f_is_weighted(analysis):
        said.append(f"FishingPressure is {f_scale(analysis)}, which the file has no field to say.")
    if not any(fields.get(name) for name in _POINTS):
        said.append("The file has no reference points, as none are adopted.")
    return [Note("warning", text) for text in said]


def sag_xml(analysis: Analysis, submitter: Submitter) -> tuple[str, list[Note]]:
    """Return the file's text, and warnings of what it lacks."""
    series = standard_series(analysis)
    if "ssb" not in series.of or "yield" not in series.of:
        raise NoData(
            "ICES's Standard Graphs need SSB and catch in tonnes. Add weights and maturity."
        )
    fields, yearly = _stock_fields(analysis, series, submitter), _yearly_fields(analysis, series)
    lines = ['<?xml version="1.0" encoding="utf-8"?>', _ROOT, *_elements(fields, "  ")]
    for at, year in enumerate(series.years):
        row: Fields = {"Year": year, **{name: float(each[at]) for name, each in yearly.items()}}
        lines += ["  <Fish_Data>", *_elements(row, "    "), "  </Fish_Data>"]
    doubts = [Note("warning", each.sentence, "verdict") for each in serious_failures(analysis)]
    return "\n".join([*lines, "</Assessment>", ""]), [*_notes(analysis, series, fields), *doubts]

"""The papers' tables, and other programs' results."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from yearclass.workbench import Stock
from yearclass.workbench.core.table import Table

ROOT = Path(__file__).resolve().parents[2]
PAPERS = ROOT / "tests" / "papers"
PUBLIC = Path(os.environ.get("YEARCLASS_PUBLIC_DATA", ROOT.parent / "shared" / "public-data"))

needs_public_data = pytest.mark.skipif(
    not PUBLIC.is_dir(),
    reason="other programs' files are not ours to ship: set YEARCLASS_PUBLIC_DATA to their folder",
)


def by_age(path):
    """A table with ages in rows and years in columns, read without our own reader."""
    return pd.read_csv(path, index_col=0).rename(columns=int).astype(float)


def as_table(frame):
    return Table(tuple(frame.index.tolist()), tuple(frame.columns.tolist()), frame.to_numpy())


def stock_of(settings=None, **frames):
    tables = {name.replace("_", "-"): as_table(frame) for name, frame in frames.items()}
    return Stock(name="Test", tables=tables).with_settings(**settings or {})


def simulate(rng, ages=8, years=12):
    """Numbers, F, M and exact catches of a random stock, by plain loops."""
    f = rng.uniform(0.05, 0.9, (ages, years))
    m = rng.uniform(0.05, 0.4, (ages, years))
    numbers = rng.uniform(100, 5000, (ages, years))
    for year in range(1, years):
        for age in range(1, ages):
            z = f[age - 1, year - 1] + m[age - 1, year - 1]
            numbers[age, year] = numbers[age - 1, year - 1] * np.exp(-z)
    return numbers, f, m, numbers * f / (f + m) * (1 - np.exp(-f - m))


def said(run):
    return " ".join(note.text for note in run.notes)


def treated_cells(fit):
    """The (age, year) positions of an index's values that a tuning left out or used unusually."""
    return {how: set(map(tuple, np.argwhere(cells).tolist())) for how, cells in fit.treated.items()}

"""The versions that pyproject.toml allows."""

import tomllib

import pytest
from packaging.requirements import Requirement
from references import ROOT

DECLARED = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
ALLOWED = {each.name: each.specifier for each in map(Requirement, DECLARED)}


@pytest.mark.parametrize(
    ("name", "version"),
    [
        pytest.param("textual", "8.2.4", id="lacks the ansi-dark theme"),
        pytest.param("xlsxwriter", "3.2.0", id="drops a digit"),
        pytest.param("pandas", "2.2.1", id="refuses numpy 2"),
        pytest.param("rich", "14.1.0", id="is too old for textual"),
    ],
)
def test_a_version_that_fails_is_not_allowed(name, version):
    assert version not in ALLOWED[name]


def test_each_dependency_is_pinned_within_its_bounds():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pinned = dict(line.split("==") for line in lines if not line.startswith("#"))
    assert [name for name, allowed in ALLOWED.items() if pinned[name] not in allowed] == []

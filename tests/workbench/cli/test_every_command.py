"""Every command gives a result or a message. Anything else escapes from `cli`, and fails the test.

The whole cross product takes many minutes, so these cover each pair of command, method and
framework, and each sample under each framework.
"""

import pytest

from yearclass.workbench import open_stock
from yearclass.workbench.catalogue import METHODS, results_of
from yearclass.workbench.cli import commands
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.files.sources import SAMPLE_NAMES

pytestmark = pytest.mark.usefixtures("shared_fits", "short_runs", "shared_work")

FEW = {"futures": 10, "draws": 80, "peels": 1, "forecast_years": 3}
FRAMEWORKS = {
    "depletion": {},
    "ices": {"framework": "ices", "blim": 60_000, "btrigger": 200_000, "fmsy": 0.3},
}
PRINTING = (["run", "--verbose"], ["check"], ["table"])
WRITING = (
    ["import", "stock"],
    ["report", "report.html", "--biology"],
    *(["export", out] for out in ("csv", "a.xlsx", "flr.csv", "low/index.txt", "sam/model.cfg")),
)
REFITTING = ("influence", "influence-of-settings", "methods", "posterior", "profile", "decision")


@pytest.fixture
def shared_work(monkeypatch):
    """Each command reuses what the one before it read and worked out."""
    earlier, opened = [None], {}

    def analysis(stock, since):
        earlier.append(Analysis(stock, reuse=earlier.pop(), since=since))
        return earlier[0]

    def open_source(name, options, real=commands.open_source):
        return opened.get(name) or opened.setdefault(name, real(name, options))

    monkeypatch.setattr(commands, "Analysis", analysis)
    monkeypatch.setattr(commands, "open_source", open_source)


def answers(cli, command, sample, settings):
    """Return whether it gave a result, and not a message."""
    changes = (f"--set={key}={value}" for key, value in (FEW | settings).items())
    code, out, errors = cli(command[0], sample, *command[1:], *changes)
    assert out if code == 0 else errors.splitlines()[-1].startswith("yearclass: ")
    return code == 0


@pytest.mark.parametrize("sample", SAMPLE_NAMES)
def test_each_sample(cli, sample):
    assert answers(cli, ["run"], sample, {})
    for settings in ({"framework": "ices"}, FRAMEWORKS["ices"]):
        answers(cli, ["run"], sample, settings)


@pytest.mark.parametrize("method", [each.name for each in METHODS])
def test_each_method(cli, method):
    """The sample lacks the tables of the method given, which therefore gives messages."""
    chosen = {"method": method, "first_year": 2012}
    for framework in FRAMEWORKS.values():
        for command in PRINTING:
            assert answers(cli, command, "shelf", chosen | framework) or method == "given"
    framework = [*FRAMEWORKS.values()][[each.name for each in METHODS].index(method) % 2]
    for command in WRITING:
        answers(cli, command, "shelf", chosen | framework)
    for result in results_of(open_stock("shelf").with_settings(**chosen)):
        if result.on_request and (method == "pope" or result.name not in REFITTING):
            answers(cli, ["table", result.name], "shelf", chosen | framework)

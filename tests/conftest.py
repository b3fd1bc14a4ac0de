import gc
import pickle
from hashlib import sha256

import pytest
from hypothesis import settings
from terminal import Terminal

from yearclass.workbench.advice.ices import eqsim
from yearclass.workbench.advice.reference import points as reference
from yearclass.workbench.cli.main import main
from yearclass.workbench.methods.sam import fitting as sam
from yearclass.workbench.methods.statistical import fitting as statistical

settings.register_profile("quick", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("quick")


def pytest_collection_finish():
    """The modules and the tests are never garbage, and looking through them is slow."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture
def short_runs(monkeypatch):
    """For tests of how EqSim and the long runs with noise are shown, not of their values."""
    monkeypatch.setattr(eqsim, "RUNS", 40)
    monkeypatch.setattr(reference, "_LONG_RUN_YEARS", 30)
    monkeypatch.setattr(reference, "_LONG_RUN_REPLICATES", 10)


def _remembering(fit_model):
    fits = {}

    def fit(model, *, progress, **options):
        key = sha256(pickle.dumps((model, options))).digest()
        if key not in fits:
            fits[key] = fit_model(model, progress=progress, **options)
        return fits[key]

    return fit


_FITS = {method: _remembering(method.fit_model) for method in (sam, statistical)}


@pytest.fixture
def shared_fits(monkeypatch):
    """The same model from the same start is fitted once. Not for tests of fitting or waiting."""
    for method, fit in _FITS.items():
        monkeypatch.setattr(method, "fit_model", fit)


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    """No test touches the user's files or state."""
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))


@pytest.fixture
def start():
    """Start the app. Only one runs at a time."""
    running = []

    def start(*arguments, **options):
        for earlier in running:
            earlier.close()
        running.append(Terminal(*arguments, **options))
        return running[-1]

    yield start
    for terminal in running:
        terminal.close()


@pytest.fixture
def cli(capsys):
    """Run the command line, and return its exit code, output and errors."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run

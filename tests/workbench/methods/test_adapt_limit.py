"""Each way on that ADAPT's size limit gives works. The limit is lowered, to keep this quick."""

import pytest

from yearclass.engine.tuning import size

ADAPT = ("--set", "method=adapt")


@pytest.mark.parametrize(
    ("advice", "enough", "too_little"),
    [
        ("last 20 years (first_year)", "first_year=2005", "first_year=2004"),
        ("at most 5 of the ages (survivor_ages)", "survivor_ages=3-7", "survivor_ages=3-8"),
        ("at most 2 of the indices", "autumn.use=no", "autumn.use=yes"),
    ],
)
def test_a_fit_past_the_limit(cli, monkeypatch, advice, enough, too_little):
    monkeypatch.setattr(size, "MAX_SIZE", 4900)
    code, _, error = cli("table", "simulated", "summary", *ADAPT, "--set", too_little)
    assert (code, "too large for ADAPT" in error) == (1, True)
    assert advice in cli("table", "simulated", "summary", *ADAPT)[2]
    assert cli("table", "simulated", "summary", *ADAPT, "--set", enough)[0] == 0


def test_a_bootstrap_past_the_limit(cli, monkeypatch):
    monkeypatch.setattr(size, "MAX_SIZE_TIMES_DRAWS", 600_000)
    code, _, error = cli("table", "simulated", "posterior", *ADAPT)
    assert (code, "Set draws to 83 or fewer" in error) == (1, True)
    assert cli("table", "simulated", "posterior", *ADAPT, "--set", "draws=83")[0] == 0

"""An untuned run says how to use the stock's surveys."""

import re


def test_following_the_offer_tunes_the_run(cli):
    untuned = cli("run", "simulated", "--set", "method=pope")[1]
    [setting] = re.findall(r"--set (\S+) tunes it", untuned)
    status, tuned, _ = cli("run", "simulated", "--set", setting)
    assert status == 0
    assert "tunes it" not in tuned
    assert "~" not in tuned

import re
import subprocess
import sys
from pathlib import Path

from tests.backoffice.office import write_settings
from venue.runtime.processes.temporary import TemporaryVenue

EXAMPLE = Path(__file__).parents[2] / "examples" / "broker.py"


def run(*arguments, cwd):
    command = [sys.executable, *map(str, arguments)]
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, ""), result.stdout
    return result.stdout


def test_the_demo_tells_what_the_rules_give(tmp_path):
    _, pixl, iso, cola, buy_write, rule_201, trades, _ = run(
        "-m", "venue", "demo", cwd=tmp_path
    ).split("\n\n")

    # 30 at 1.00, then with one rival at the stop the initiator has half of the other 70.
    assert "bought 30 at 1.00" in pixl
    assert "$160.00 better" in pixl
    assert "BROKER1 itself sold 35" in pixl
    assert re.search(r"Rejected: .*bought 60 at 1\.01", iso, re.DOTALL)
    assert "bought 20 at 0.69" in cola
    assert "bought 10 at 49.00" in buy_write
    assert "bought 1000 shares of XYZ" in buy_write
    assert "Ended with 0 filled: RULE_201" in rule_201
    assert trades.startswith("The 8 trades")
    assert list(tmp_path.iterdir()) == []


def test_the_example_wins_price_improvement_each_time_it_runs(tmp_path):
    with TemporaryVenue(simulate=True) as venue:
        outputs = [run(EXAMPLE, venue.port, cwd=tmp_path) for _ in range(2)]

    for output in outputs:
        pixl, multileg = output.split("The 50/55 call spread")
        stop = re.search(r"guaranteed at (\S+)", pixl)[1]
        assert max(map(float, re.findall(r"bought \d+ at ([\d.]+)", pixl))) < float(stop)
        assert "done: 10 of 10 filled" in pixl
        assert "done: 5 of 5 filled" in multileg


def test_the_example_says_why_its_logon_is_refused(tmp_path):
    sessions = write_settings(tmp_path) / "sessions.cfg"
    sessions.write_text(sessions.read_text().replace("TargetCompID=BROKER1", "TargetCompID=OTHER"))
    with TemporaryVenue(tmp_path) as venue:
        command = [sys.executable, EXAMPLE, str(venue.port)]
        result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 1
    assert re.match("The venue refused the logon: .*BROKER1", result.stderr)

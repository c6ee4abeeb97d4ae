"""What a command shows of a long run, and what it saves of one that is cut short."""

import json
import os
import pty
import re
import select
import signal
import subprocess
import sys
import termios
import threading
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from qapbench.core.incumbent import Incumbent
from qapbench.qap.solvers import STRATEGIES
from tests.patience.clocks import wait_until
from tests.patience.generous_limits import PATIENCE
from tests.runner.plans import answers, lines, plain_cost

LONG = ("instances=tai30b", "stop.seconds=600", "output=out")


@pytest.fixture
def interrupted(command, monkeypatch):
    """Runs a command in this process, and sends SIGINT at its run's first answer."""
    offer = Incumbent.offer

    def run(*words):
        offers = []

        def offer_and_signal(self, build, rank=None):
            offer(self, build, rank)
            offers.append(build)
            if len(offers) == 1:
                others = set(threading.enumerate())
                signal.raise_signal(signal.SIGINT)
                for canceller in set(threading.enumerate()) - others:
                    canceller.join(PATIENCE)

        with monkeypatch.context() as patch:
            patch.setattr(Incumbent, "offer", offer_and_signal)
            reply = command(*words)
        assert reply.status == 130
        return reply

    return run


def saved(number=1):
    return json.loads(Path(f"out/interrupted/{number}/answers.jsonl").read_text())


def test_a_terminal_shows_the_best_cost_and_sigterm_saves_an_answer_as_good(folder):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    words = [sys.executable, "-m", "qapbench", *LONG]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=terminal, text=True) as process:
        text = bytearray()

        def shown():
            if select.select([screen], [], [], 0)[0]:
                text.extend(os.read(screen, 4096))
            return re.search(rb"\r[\d:]+ of 10:00, best cost (\d+) \(gap", text)

        try:
            wait_until(shown)
            process.terminate()
            out, _ = process.communicate(timeout=PATIENCE)
            cost = int(shown()[1])
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)
    assert process.returncode == 130
    answer = saved()
    assert plain_cost("tai30b", answer["solution"]) == answer["cost"] <= cost
    assert f"has cost {answer['cost']}" in out
    written = Path("out/interrupted/1/solutions/tai30b.sln").read_text().split()
    assert written == ["30", str(answer["cost"]), *answer["solution"].split()]
    assert not lines("out")


def test_a_run_that_was_cut_short_is_made_again_as_if_it_had_not_been(
    interrupted, command, monkeypatch
):
    tabu = STRATEGIES["tabu"]

    def unhurried(search, **parameters):
        time.sleep(0.06)  # A run first looks for Ctrl-C at 50 ms, and this one might end sooner.
        tabu.function(search, **parameters)

    monkeypatch.setitem(STRATEGIES._loaded, "tabu", replace(tabu, function=unhurried))
    words = ("solver=tabu", "instances=tai30b", "stop.iterations=300000")
    for number in (1, 2):
        assert "tabu on tai30b was cut short" in interrupted(*words, "output=out").err
        assert plain_cost("tai30b", saved(number)["solution"]) == saved(number)["cost"]
        assert not lines("out")
    assert command(*words, "output=out").status == command(*words, "output=calm").status == 0
    assert answers(lines("out")) == answers(lines("calm"))
    assert lines("out")[0]["seed"] == saved()["seed"]


def test_a_saved_answer_keeps_the_constraints(interrupted):
    interrupted(*LONG, "fixed={1:7}", "forbidden={2:[1,2,3,4,5,6,8,9,10]}")
    first, second, *_ = map(int, saved()["solution"].split())
    assert first == 7
    assert second > 10
    assert plain_cost("tai30b", saved()["solution"]) == saved()["cost"]


def test_a_saved_pallet_holds_as_many_boxes_as_is_said(interrupted):
    reply = interrupted(
        *LONG[1:], "instances=300x200:21x19", "solver=dowsland", "solver.restarts=999"
    )
    (layout,) = Path("out/interrupted/1/layouts").glob("*.csv")
    covered = np.zeros((300, 200), int)
    for x, y, dx, dy in np.loadtxt(layout, int, delimiter=",", skiprows=1):
        covered[x : x + dx, y : y + dy] += 1
    assert covered.max() == 1
    assert covered.sum() == saved()["count"] * 21 * 19
    assert f"at count {saved()['count']} " in reply.err
    assert not lines("out")


def test_a_better_run_in_the_folder_is_named(interrupted, command):
    command("instances=tai30b", "stop.iterations=1000", "output=out")
    Path("stuck.py").write_text(
        "import time\n"
        "def search(instance, *, stop):\n"
        "    yield list(range(instance.n))\n"
        "    while not stop():\n"
        "        time.sleep(0.001)\n"
    )
    reply = interrupted(*LONG, "solver.function=stuck:search")
    better = f"a finished run in this folder is better, at cost {lines('out')[0]['cost']}"
    assert better in reply.err
    assert better in Path("out/interrupted/1/report.html").read_text()


def test_an_answer_that_cannot_be_saved_is_printed(interrupted):
    Path("out").mkdir()
    Path("out/interrupted").touch()
    reply = interrupted(*LONG)
    assert "cannot save in out" in reply.err
    answer = json.loads(reply.out)
    assert plain_cost("tai30b", answer["solution"]) == answer["cost"]


def test_a_log_gets_whole_lines_with_the_best_cost(start):
    process = start(*LONG)
    line = next(line for line in process.stderr if "best cost" in line)
    assert re.fullmatch(r"[\d:]+ of 10:00, best cost \d+ \(gap [\d.]+%\)\n", line)

import os
import sys
import time
from itertools import permutations
from pathlib import Path
from threading import Event, Thread

import psutil
import pytest

from qapbench import Instance, load, solve
from qapbench.core.errors import InputError
from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Trial
from qapbench.core.stop import Stop
from qapbench.qap.plugins import executable, resolve
from qapbench.qap.problem import QAP
from tests.patience.clocks import HeldClock, wait_until
from tests.patience.generous_limits import PATIENCE
from tests.reference import cost, optimum, random_instance

INSTANCE = random_instance(0, 5, "full")
EXHAUSTIVE = """
    import itertools, sys
    n, *entries = map(float, open(sys.argv[1]).read().split())
    n = int(n)
    flow, distance, linear = (entries[k * n * n :] + [0] * n * n for k in range(3))

    def cost(p):
        pairs = itertools.product(range(n), repeat=2)
        total = sum(flow[i * n + j] * distance[p[i] * n + p[j]] for i, j in pairs)
        return total + sum(linear[i * n + p[i]] for i in range(n))

    print(*(location + 1 for location in min(itertools.permutations(range(n)), key=cost)))
"""
FAMILY = f"""
    sleep 600 & echo $! >> pids
    '{sys.executable}' -Sc 'import os, time; os.setsid(); time.sleep(600)' & echo $! >> pids
    echo $$ >> pids
"""


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(executable, "_SPARE_SECONDS", 0.3)


@pytest.fixture
def script(write):
    def script(text, *arguments):
        write("solver.sh", f"#!/bin/sh\n{text}", mode=0o755)
        return ["./solver.sh", "{instance}", *arguments]

    return script


def family():
    """The processes that the script has started so far, and its own."""
    return list(map(int, Path("pids").read_text().split())) if Path("pids").exists() else []


def assert_no_survivors():
    def alive(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    assert len(family()) == 3
    wait_until(lambda: not any(map(alive, family())))


def test_a_program_solves_floats_fewer_facilities_and_what_is_not_fixed(write):
    write("all.py", EXHAUSTIVE)
    command = [sys.executable, "-S", Path("all.py"), "{instance}"]
    fewer = Instance(INSTANCE.flow[:3, :3] / 7, INSTANCE.distance, INSTANCE.linear[:3])
    assert solve(fewer, command).cost == pytest.approx(optimum(fewer))
    kept = min(cost(INSTANCE, p) for p in permutations(range(5)) if p[0] == 3)
    assert solve(INSTANCE, command, fixed={0: 3}).cost == kept
    outcome = QAP.run(
        INSTANCE, resolve(command), Trial({}, Stop(), 1, relabel=True), Event(), Incumbent()
    )
    assert outcome.cost == optimum(INSTANCE)


def test_the_arguments_reach_it_as_they_are(script):
    words = ["{seed}", "-t={seconds}", "{iterations}", "{note}", "{fast}", "{{x}} ${y} {a b}"]
    text = 'cp "$1" seen.dat; cat "$2"; shift 2; printf "%s\\n" "$@" > seen'
    command = script(text, "{start}", *words)
    note, start = "$(touch gone); {seed} *", [4, 2, 0, 1, 3]
    result = solve(INSTANCE, command, seed=12, seconds=2, start=start, note=note, fast=True)
    expected = ["12", "-t=2", "2147483647", note, "true", "{x} ${y} {a b}"]
    assert Path("seen").read_text().splitlines() == expected
    assert load("seen.dat").digest == INSTANCE.digest
    assert result.permutation.tolist() == start


@pytest.mark.parametrize(
    ("words", "limits", "told"),
    [
        ([], {}, "1"),
        ([], {"seconds": 1e-5}, "0.00001"),
        ([], {"iterations": 9}, "1"),
        ([], {"target": 0}, "60"),
        (["{iterations}"], {"iterations": 9}, "2147483647"),
    ],
)
def test_a_program_that_asks_for_seconds_always_gets_a_number(script, words, limits, told):
    solve(INSTANCE, script("echo $2 > told; echo 1 2 3 4 5", "{seconds}", *words), **limits)
    assert Path("told").read_text().strip() == told


def test_its_answers_are_costed_and_traced_and_other_lines_ignored(script):
    good, bad, worse = sorted(permutations(range(5)), key=INSTANCE.cost)[::50]
    one, two, three = (" ".join(str(at + 1) for at in p) for p in (bad, worse, good))
    lines = (
        rf"hello \377\n5 0\n{one}\r\niterations 7\n{two}\niterations 90\n{three.replace(' ', ',')}"
    )
    result = solve(INSTANCE, script(f"printf '{lines}'"))
    assert (tuple(result.permutation), result.iterations) == (good, 90)
    steps = result.trace[["iteration", "cost"]].tolist()
    assert steps == [(0, cost(INSTANCE, bad)), (90, cost(INSTANCE, good))]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("echo 1 2 3 4 5; echo no memory >&2; exit 3", "exit status 3: no memory"),
        ("kill -SEGV $$", "signal 11"),
        ("true", "it printed nothing"),
        ("echo 1 2 3 4", "a line of 5 integers: its last line was '1 2 3 4'"),
        ("echo 0 1 2 3 4", "locations are 1-based"),
        ("echo 1 2 3 4 4", "location 4 more than once"),
    ],
)
def test_a_failure_names_its_cause(script, text, cause):
    with pytest.raises(InputError, match=cause):
        solve(INSTANCE, script(text))


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize("text", ["exec >&- 2>&-; sleep 600", "yes", "yes | tr -d '\\n'"])
def test_neither_silence_nor_a_flood_outlasts_the_limit(script, text):
    with pytest.raises(InputError, match=r"overran.*without an answer"):
        solve(INSTANCE, script(text), seconds=0.01)


@pytest.mark.usefixtures("impatient")
def test_one_that_was_told_its_time_and_overruns_fails_and_leaves_no_process(script, monkeypatch):
    monkeypatch.setattr(executable, "time", HeldClock(until=lambda: len(family()) == 3))
    with pytest.raises(InputError, match=r"overran its limit of 0\.3 s"):
        solve(INSTANCE, script(FAMILY + "echo 1 2 3 4 5; wait", "{seconds}"), seconds=0.3)
    assert_no_survivors()


@pytest.mark.parametrize("limit", [{"seconds": 0.1}, {"target": 10**6}])
def test_one_that_searches_for_ever_is_ended_and_its_answer_counts(script, limit):
    result = solve(INSTANCE, script(FAMILY + "echo 2 1 3 4 5; wait"), **limit)
    assert result.permutation.tolist() == [1, 0, 2, 3, 4]
    assert result.seconds < PATIENCE
    assert_no_survivors()


def test_a_child_that_holds_the_output_open_delays_nothing(script):
    result = solve(INSTANCE, script("sleep 600 & echo $! $! $$ > pids; echo 1 2 3 4 5"))
    assert result.seconds < PATIENCE
    assert_no_survivors()


def test_cancelling_kills_it_even_after_its_time_is_up(script):
    strategy, cancel = resolve(script(FAMILY + "wait")), Event()

    def cancel_late():
        wait_until(lambda: len(family()) == 3)
        time.sleep(0.1)
        cancel.set()

    Thread(target=cancel_late).start()
    with pytest.raises(KeyboardInterrupt):
        QAP.run(INSTANCE, strategy, Trial({}, Stop(seconds=0.01), 0), cancel, Incumbent())
    assert_no_survivors()


@pytest.mark.parametrize(
    ("command", "given", "cause"),
    [
        (["./absent", "{instance}"], {}, "no program './absent'"),
        (["plain.txt", "{instance}"], {}, "not executable"),
        (["sh", "x"], {}, "needs the argument {instance}"),
        (["sh", "{instace}"], {}, "not {instace}"),
        (["sh", "{instance}", "{secs}"], {}, "secs has no default"),
        (["sh", "{instance}", "{heat}"], {"haet": 1}, "did you mean heat"),
    ],
)
def test_a_bad_command_is_refused_before_any_run(write, command, given, cause):
    write("plain.txt", "")
    with pytest.raises(InputError, match=cause):
        resolve(command).validate(given)


def test_the_revision_follows_program_script_and_arguments_but_not_output(write, monkeypatch):
    monkeypatch.setenv("PATH", str(Path("bin").absolute()), prepend=os.pathsep)
    files = {"bin/tool": 0o755, "main.py": 0o644, "helper.py": 0o644, "module.py": 0o644}
    files |= {"inner": 0o755, "log": 0o644}
    for name, mode in files.items():
        write(name, "import helper\n", mode)
    command = ["tool", "main.py", "-m", "module", "{instance}", "inner", "log", "x" * 5000]
    revisions = [resolve([*command, "-v"]).revision, resolve(command).revision]
    for name, mode in files.items():
        write(name, "import helper  # edited\n", mode)
        revisions.append(resolve(command).revision)
    assert revisions[-1] == revisions[-2]
    assert len(set(revisions)) == 7

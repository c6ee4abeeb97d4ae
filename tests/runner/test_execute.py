import errno
import os
from contextlib import closing
from dataclasses import replace
from threading import Barrier, get_ident

import pytest

import qapbench
from qapbench.core.errors import InputError
from qapbench.qap.problem import QAP
from qapbench.runner import backends
from qapbench.runner.execute import reuse_stored_runs
from qapbench.runner.store import Store, read_records
from tests.patience.generous_limits import PATIENCE
from tests.runner.plans import answers, executed, lines, planned


def alter_outcomes(monkeypatch, alter):
    run = QAP.run
    monkeypatch.setattr(QAP, "run", lambda *arguments: alter(run(*arguments), arguments[2]))


def test_a_stored_run_is_what_solve_gives_for_its_seed(tmp_path):
    for record in executed(planned(), tmp_path):
        result = qapbench.solve(qapbench.load("tai12a"), "tabu", seed=record["seed"], iterations=50)
        assert record["cost"] == result.cost
        assert record["solution"].split() == [str(place + 1) for place in result.permutation]


def test_the_number_of_jobs_changes_no_result(tmp_path):
    runs = planned("tabu", "concentric", instances=["tai12a", "tai20a"], repeats=10)
    one, two = (answers(executed(runs, tmp_path / str(jobs), jobs=jobs)) for jobs in (1, 2))
    assert one == two
    assert len(one) == 40


def test_threads_work_at_the_same_time(tmp_path, monkeypatch):
    monkeypatch.setattr(backends, "cpu_count", lambda: 2)
    both = Barrier(2)
    alter_outcomes(monkeypatch, lambda outcome, _: (both.wait(PATIENCE), outcome)[1])
    assert [record["status"] for record in executed(planned(repeats=2), tmp_path)] == ["ok"] * 2


def test_runs_with_several_workers_take_turns_on_the_cores(tmp_path, monkeypatch):
    monkeypatch.setattr(backends, "cpu_count", lambda: 3)
    threads = set()
    alter_outcomes(monkeypatch, lambda outcome, _: (threads.add(get_ident()), outcome)[1])
    assert len(executed(planned({"name": "head", "workers": 2}, repeats=20), tmp_path)) == 20
    assert threads == {get_ident()}


def test_more_repeats_make_only_the_new_ones(tmp_path):
    executed(planned(repeats=2), tmp_path)
    executed(planned(repeats=5), tmp_path)
    assert sorted(line["repeat"] for line in lines(tmp_path)) == [0, 1, 2, 3, 4]


def test_a_wrong_cost_fails_its_run_alone_and_is_tried_again(tmp_path, monkeypatch, caplog):
    runs = planned()
    with monkeypatch.context() as patch:
        alter_outcomes(
            patch,
            lambda found, trial: replace(found, cost=1) if trial.seed == runs[1].seed else found,
        )
        assert [record["status"] for record in executed(runs, tmp_path)] == ["ok", "failed", "ok"]
    assert f"tabu on tai12a, repeat 1 (seed {runs[1].seed}): invalid answer" in caplog.text
    assert [record["status"] for record in executed(runs, tmp_path)] == ["ok"] * 3
    assert len(lines(tmp_path)) == 4


def test_the_cpu_time_of_a_strategys_own_threads_is_counted(tmp_path, monkeypatch):
    alter_outcomes(monkeypatch, lambda found, _: replace(found, worker_cpu_seconds=50))
    (record,) = executed(planned(repeats=1), tmp_path)
    assert 50 <= record["cpu_seconds"] < 100
    assert record["details"] == {}


def test_a_cost_below_the_best_known_is_announced(tmp_path, monkeypatch, caplog):
    (run,) = planned(repeats=1)
    monkeypatch.setattr(run.cell.instance, "best_known", 10**6)
    (record,) = executed([run], tmp_path)
    assert f"cost {record['cost']} is below the best known, 1000000" in caplog.text


def test_reused_runs_are_copied_so_that_the_folder_is_whole(tmp_path):
    theirs = executed(planned("tabu", "descent", repeats=2), tmp_path / "theirs")
    with closing(Store(tmp_path / "ours")) as store:
        reuse_stored_runs(planned("tabu"), store, [tmp_path / "absent", tmp_path / "theirs"])
    assert read_records(tmp_path / "ours") == [run for run in theirs if run["solver"] == "tabu"]


def test_a_full_disk_stops_the_command_and_loses_no_stored_run(tmp_path, monkeypatch):
    write, room = os.write, [5]

    def filling(descriptor, data):
        if not room[0]:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        room[0] -= 1
        return write(descriptor, data if room[0] else data[:100])

    runs = planned(repeats=20)
    with monkeypatch.context() as patch:
        patch.setattr(os, "write", filling)
        with pytest.raises(InputError, match=r"cannot store runs in .*: No space left on device"):
            executed(runs, tmp_path)
    assert 0 < len(read_records(tmp_path)) < 20
    assert len(executed(runs, tmp_path)) == len(lines(tmp_path)) == 20

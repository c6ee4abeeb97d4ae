import json
import shutil
from contextlib import closing
from pathlib import Path

import pytest

from qapbench.core.run import Outcome
from qapbench.runner.record import decode, encode, failure_record, success_record
from qapbench.runner.store import Store, read_records
from tests.report.records import publish
from tests.runner.plans import lines, planned

FORMAT_1 = Path(__file__).parent / "stored" / "format_1"


@pytest.fixture
def records():
    return [success_record(run, Outcome(300_000, 1, 0.5, "1 2"), 0.5) for run in planned()]


def write(folder, name, content):
    (folder / "runs").mkdir(exist_ok=True)
    with (folder / "runs" / name).open("ab") as file:
        file.write(content)


def test_a_record_is_on_disk_as_soon_as_it_is_added(tmp_path, records):
    with closing(Store(tmp_path)) as store:
        store.add(records[0])
        assert [line["id"] for line in lines(tmp_path)] == [records[0]["id"]]


@pytest.mark.parametrize("costs", [(5, -3), (2**60 + 1, 2**60), (2.5, 0.1)])
def test_a_trace_comes_back_exactly(tmp_path, records, costs):
    trace = [[0, 0.1, costs[0]], [2**40, 0.2, costs[1]]]
    write(tmp_path, "a.jsonl", encode(records[0] | {"trace": trace}))
    assert repr(read_records(tmp_path)[0]["trace"]) == repr(trace)


def test_folders_merge_by_copying_and_a_good_record_beats_a_failure(tmp_path, records):
    failed = encode(failure_record(planned()[0], "crashed"))
    write(tmp_path, "a.jsonl", failed)
    write(tmp_path, "b.jsonl", b"".join(map(encode, records)))
    write(tmp_path, "c.jsonl", encode(records[1]) + failed)
    assert [(r["repeat"], r["status"]) for r in read_records(tmp_path)] == [
        (repeat, "ok") for repeat in range(3)
    ]


def test_a_line_in_writing_is_read_once_it_is_whole(tmp_path, records, caplog):
    line = encode(records[0])
    write(tmp_path, "a.jsonl", encode(records[1]) + line[:50])
    store = Store(tmp_path)
    assert len(store.records) == 1
    assert "a.jsonl: ignored line 2: torn" in caplog.text
    write(tmp_path, "a.jsonl", line[50:])
    store.refresh()
    assert len(store.records) == 2


@pytest.mark.parametrize(
    "foreign",
    [
        *(b"hello", b"[1]", b"7", b"null", b'{"a": 1}', b"\xff\xfe\0", b"[" * 100_000),
        *({"cost": "low"}, {"cost": None}, {"cost": float("nan")}, {"status": []}, {"trace": [1]}),
        *({"trace": [[1, "soon", 2]]}, {"format": "1"}, {"stop": {"seconds": "long"}}),
        {"problem": 7},
    ],
    ids=lambda foreign: repr(foreign)[:20],
)
def test_a_foreign_line_is_named_and_costs_no_other(tmp_path, records, caplog, foreign):
    line = foreign if isinstance(foreign, bytes) else json.dumps(records[2] | foreign).encode()
    write(tmp_path, "a.jsonl", encode(records[0]) + line + b"\n" + encode(records[1]))
    assert [record["repeat"] for record in read_records(tmp_path)] == [0, 1]
    assert "a.jsonl: ignored line 2: not a run record" in caplog.text


def test_a_newer_format_asks_for_an_upgrade(tmp_path, records, caplog):
    write(tmp_path, "a.jsonl", b'{"format": 2}\n' * 3 + encode(records[0]))
    assert len(read_records(tmp_path)) == 1
    assert "line 1 and 2 more: format 2 is newer than format 1; upgrade" in caplog.text


def test_a_record_of_an_unknown_problem_is_named_as_such(tmp_path, records, caplog):
    write(tmp_path, "a.jsonl", encode(records[0] | {"problem": "tsp"}) + encode(records[1]))
    assert len(read_records(tmp_path)) == 1
    assert "line 1: the problem 'tsp' is unknown" in caplog.text


def test_runs_stored_in_format_1_open_whole(tmp_path, caplog):
    folder = shutil.copytree(FORMAT_1, tmp_path / "old")
    records = read_records(folder)
    assert not caplog.text
    assert {r["id"]: r for r in records} == {line["id"]: line for line in lines(folder)}
    kinds = {(record["problem"], record["status"]) for record in records}
    assert kinds == {("qap", "ok"), ("qap", "failed"), ("pallet", "ok")}
    publish(records, folder, title="Format 1")
    assert len((folder / "runs.csv").read_text().splitlines()) == 1 + len(records) == 10


def test_a_line_that_is_completed_while_it_is_read_is_not_lost(tmp_path, records, monkeypatch):
    line = encode(records[0])
    write(tmp_path, "a.jsonl", line[:50])

    def decode_as_the_writer_goes_on(text):
        if text == line[:50]:
            write(tmp_path, "a.jsonl", line[50:] + encode(records[1]))
        return decode(text)

    monkeypatch.setattr("qapbench.runner.store.decode", decode_as_the_writer_goes_on)
    store = Store(tmp_path)
    store.refresh()
    assert len(store.records) == 2

import pytest

from tests.runner.plans import lines

RUN = ("instances=[tai12a]", "solver=concentric", "stop.iterations=5", "output=out")


def assert_refused(reply, cause):
    assert (reply.status, reply.out) == (2, "")
    assert cause in reply.err
    assert len(reply.err.splitlines()) <= 2


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("+experiment=drezner_tabel1", "did you mean drezner_table1"),
        ("solver=tabuu", "did you mean tabu"),
        ("solver.rnus=2", "did you mean runs"),
        ("solver.k=0", "k must be an integer from 1"),
        ("solver.k=1,2", "add -m"),
        ("instances=[tai12a,nugg30]", "did you mean nug30"),
        ("instances=[absent.dat]", "absent.dat"),
        ("instances=[]", "no instances"),
        ("repeat=2", "did you mean repeats"),
        ("seconds=2", "did you mean stop.seconds"),
        ("k=2", "solver.k"),
        ("repeats=1.5", "repeats must be an integer"),
        ("repeats=10000001", "the limit is 10,000,000"),
        ("stop.seconds=soon", "seconds must be a number"),
        ("jobs=0", "jobs must be an integer"),
        ("relabel=maybe", "true or false"),
        ("task=reprot", "did you mean report"),
        ("report=drezner.tabel1", "did you mean drezner.table1"),
        ("backend=dusk", "did you mean dask"),
        ("backend.address=x", "needs backend=dask"),
        ("nug30", "expected KEY=VALUE"),
        ("--multirn", "did you mean --multirun"),
        ("-m solver=tabu,tabuu", "did you mean tabu"),
        ("-m seed=range(1000000000)", "a sweep may have"),
        ("-m hydra/launcher=jobli", "did you mean joblib"),
    ],
)
def test_a_bad_word_is_named_before_anything_is_written(command, folder, words, cause):
    assert_refused(command(*RUN, *words.split()), cause)
    assert not list(folder.iterdir())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("repeat: 2", "unknown experiment key 'repeat'; did you mean repeats"),
        ("stop: {second: 1}", "unknown stop key 'second'; did you mean seconds"),
        ("repeats: 1\nrepeats: 2", "line 2, column 1: found duplicate key repeats"),
        ("stop:\n\tseconds: 2", "line 2, column 1: found character '\\t'"),
        ("instances: [*a]", "line 1, column 13: found undefined alias 'a'; put quotes"),
        ("solvers: [{name: tabu, grid: {k: 1}}]", "tabu: grid.k must be a list"),
        ("solvers: [{k: 1}]", "each solver needs one name"),
        ("solvers: [tabu]\nsolver: tabu", "give solver or solvers, not both"),
        ("just words", "an experiment is made of"),
        ("", "the file is empty"),
    ],
)
def test_a_bad_experiment_is_named_with_its_cause(command, experiment, text, cause):
    assert_refused(command(experiment(text)), f"study.yaml: {cause}")


def test_an_error_leaves_a_folder_as_it_was(command, folder):
    command(*RUN)
    before = lines("out"), (folder / "out/config.yaml").read_text()
    assert command(*RUN, "solver.k=-1").status == 2
    assert (lines("out"), (folder / "out/config.yaml").read_text()) == before


def test_a_folder_that_cannot_be_written_is_refused_before_any_run(command, folder):
    (folder / "out").touch()
    assert_refused(command(*RUN), "cannot write to the output folder out: it is a file")


def test_a_task_that_lacks_its_input_says_so(command, folder):
    assert_refused(command("task=report", "output=out"), "unknown output folder")
    assert_refused(command("task=check", "instances=tai12a"), "needs solution=FILE")
    assert not list(folder.iterdir())

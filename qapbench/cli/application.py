"""The entry point: flags, help, and errors without tracebacks."""

import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib.metadata import version
from typing import TextIO

from qapbench.core.errors import InputError, unknown
from qapbench.study.garbage_collection import paused_collector

HELP = """\
qapbench: benchmarks and experiments for the quadratic assignment problem and pallet loading

usage: qapbench [-m] KEY=VALUE ...        (or python -m qapbench)

examples:
  qapbench task=list                      solvers, experiments and instances
  qapbench +experiment=drezner_table1 repeats=10 'instances=[nug30,tho30]'
  qapbench solver=tabu 'instances=[tai50a,plant.dat]' repeats=5 stop.seconds=1
  qapbench instances=plant.xlsx 'fixed={Weld:A}' 'forbidden={Cut:[B,C]}' current=today.csv
  qapbench instances=plant.xlsx sizes=areas.csv capacities=halls.csv alternatives=3
  qapbench instances=plant.xlsx current=today.csv max_moves=3 'apart=[[Paint,Weld,30]]'
  qapbench task=read instances=plant.xlsx how a file is understood, cell by cell
  qapbench instances=120x100:26x15        the most boxes on a pallet
  qapbench -m solver=concentric solver.k=1,2,3 'instances=[nug30]' output=results/k
  qapbench task=tune +experiment=mine     tune a solver, and test it against its defaults
  qapbench task=report output=results/k   from stored runs alone
  qapbench task=merge 'folders=[mine,theirs]' output=both
  qapbench task=check instances=nug30 solution=nug30.sln

keys:
  +experiment           one of ours, or a YAML file in ./experiments
  instances             catalogue names, patterns (tai*a), paths, pallets (120x100:26x15),
                        generated ones (mesh:n=400:seed=1)
  read.flow, read.distance, read.boxes, read.amount, read.where
                        which sheet or range, which column and which rows of a file to read
  solver, solver.PARAM  the strategy (default: auto) and its parameters
  repeats, seed         independent runs of each cell, and the root of their seeds
  stop.seconds, stop.iterations, stop.target
                        whichever comes first; the target may be best_known
  bounds                seconds for a lower bound on each instance
  redo                  make stored runs anew: starved ones, or a solver's
  jobs, backend         cores to use (default: all); local or dask
  output                the folder of runs and reports (default: under ./results)

flags:
  -m, --multirun        sweep over values given as a,b,c or range(1,11)
  -c, --cfg             print the resolved config, and run nothing
  -h, --help, --version

The same command again makes only the runs that are missing."""

_FLAGS = ("-m", "--multirun", "-c", "--cfg", "-h", "--help", "--version")
_BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs one command, and returns its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # ASCII means that no locale is set, as in many batch jobs.
        encoding = "utf-8" if sys.stdout.encoding == "ascii" else None
        sys.stdout.reconfigure(encoding=encoding, errors="replace")
    on_terminate = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        status = _dispatch(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
        return status
    except InputError as error:
        return _fail(f"error: {error}", _BAD_INPUT)
    except BrokenPipeError:
        _discard(sys.stdout)
        return _PIPE_CLOSED
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"error: {place}{error.strerror or error}", _BAD_INPUT)
    except MemoryError:
        return _fail("error: out of memory; the runs stored so far are kept", _BAD_INPUT)
    except KeyboardInterrupt:
        message = "interrupted; finished runs are stored, and task=report shows them. "
        message += "The same command makes the rest, each from its start"
        return _fail(message, _INTERRUPTED)
    finally:
        signal.signal(signal.SIGTERM, on_terminate)


def _dispatch(arguments: list[str]) -> int:
    flags = {word for word in arguments if word.startswith("-")}
    if strange := sorted(flags.difference(_FLAGS)):
        raise unknown("flag", strange[0], _FLAGS)
    if not arguments or flags & {"-h", "--help"}:
        print(HELP)
        return 0
    if "--version" in flags:
        print("qapbench", version("qapbench"))
        return 0

    # Imported late, so that the help is quick and Ctrl-C during imports is caught.
    with paused_collector():
        from qapbench.cli.tasks import run_task

    show = bool(flags & {"-c", "--cfg"})
    skipped = flags | {"job"} if show else flags  # Hydra's users write `--cfg job`.
    words = [word for word in arguments if word not in skipped]
    return run_task(words, multirun=bool(flags & {"-m", "--multirun"}), show_config=show)


def _fail(message: str, status: int) -> int:
    """Ctrl-C also ends the reader of a pipe, which must not change the status."""
    for stream, text in ((sys.stdout, ""), (sys.stderr, f"{message}\n")):
        try:
            print(text, end="", file=stream, flush=True)
        except OSError:
            _discard(stream)
    return status


def _discard(stream: TextIO) -> None:
    """Sends what is left in its buffer nowhere, or Python would fail on it as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())

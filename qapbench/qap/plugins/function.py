"""A Python function or class as a strategy.

    def strategy(instance, *, rng, stop, **parameters): ...

It returns a permutation or yields better ones, and is given those of `rng`, `stop` and `start`
that it names. A class is built anew for each run, and its object is called in the same way.
"""

import copy
import inspect
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from numpy.random import default_rng  # NumPy would load it on first use, on a run's clock.

from qapbench._kernels.search import Search
from qapbench.core.errors import InputError
from qapbench.core.strategy import Strategy
from qapbench.qap.instance import Instance
from qapbench.qap.numerics.model import share_model
from qapbench.qap.plugins.answer import submit
from qapbench.qap.plugins.call import Call
from qapbench.qap.plugins.stopping import StopSignal


def function_strategy(name: str, function: Callable[..., Any], revision: str) -> Strategy:
    call = Call(name, function)

    def run(search: Search, /, **parameters: Any) -> None:
        instance, start, stop = _view(search.instance), search.start, StopSignal(search)
        supplied = {
            "rng": default_rng(search.seed),
            "stop": stop,
            "start": None if start is None else start[: instance.facilities],
        }
        try:
            _collect(name, search, call(instance, supplied, parameters), stop)
        except Exception as error:
            _note_place(error)
            raise

    run.__doc__ = inspect.getdoc(function)
    return Strategy(name, run, call.parameters, revision, builtin=False, open_ended=call.open_ended)


def _view(instance: Instance) -> Instance:
    """The instance, in a form through which it cannot be changed."""
    view = copy.copy(instance)
    view.flow, view.distance = instance.flow.view(), instance.distance.view()
    view.linear = None if instance.linear is None else instance.linear.view()
    share_model(instance, view)
    return view


def _collect(name: str, search: Search, answers: Any, stop: StopSignal) -> None:
    if not isinstance(answers, Iterator):
        submit(search, answers, name)
        return
    try:
        submit(search, next(answers), name)
        while stop.resumes():
            submit(search, next(answers), name)
    except StopIteration as end:
        if end.value is not None:
            submit(search, end.value, name)
    finally:
        if inspect.isgenerator(answers):
            answers.close()
    had_a_turn = search.iterations > 0 or search.running()
    if search.permutation is None and had_a_turn:
        raise InputError(f"{name} ended without an answer")


def _note_place(error: Exception) -> None:
    """A stored failure has no traceback, so the error names the last line of the plug-in's file."""
    package = Path(__file__).parents[2]
    frames = traceback.extract_tb(error.__traceback__)
    if theirs := [frame for frame in frames if not Path(frame.filename).is_relative_to(package)]:
        last = [frame for frame in theirs if frame.filename == theirs[0].filename][-1]
        error.add_note(f"at {Path(last.filename).name}, line {last.lineno}")

"""A Python function or class as a strategy.

    def strategy(instance, *, rng, stop, **parameters): ...

It returns a permutation or yields better ones, and is given those of `rng`, `stop` and `start`
that it names. A class is built anew for each run, and its object is called in the same way.
"""

import copy
import inspect
import math
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from numpy.random import default_rng  # NumPy would load it on first use, on a run's clock.

from qapbench._kernels.search import Search
from qapbench.core.errors import InputError
from qapbench.core.strategy import Strategy
from qapbench.plugins.call import Call
from qapbench.qap.data.instance import Instance, completed
from qapbench.qap.search.numerics.model import share_model
from qapbench.qap.search.observed import ObservedSearch


class StopSignal:
    """`stop(cost)` is true once the run must end, and stays so. Otherwise it counts an iteration.

    `seconds`, `iterations` and `target` are the run's limits, or None where there is no limit. A
    strategy can plan its schedule by them.
    """

    def __init__(self, search: Search) -> None:
        rule = search.stop
        self.seconds = None if rule.time_limit == math.inf else rule.time_limit
        self.iterations = rule.iterations
        self.target = rule.target
        self._search = search
        self._called = False
        self._counted_ahead = False

    def __call__(self, cost: float | None = None) -> bool:
        counted, self._counted_ahead, self._called = self._counted_ahead, False, True
        if cost is not None and self.target is not None and cost <= self.target:
            self._search.halt()
        goes_on = self._search.running() if counted else self._search.advance()
        if not goes_on:
            self._search.halt()
            # In an experiment the plug-in may still return its answer, which is then saved.
            if not isinstance(self._search, ObservedSearch):
                self._search.raise_if_interrupted()
        return not goes_on

    def resumes(self) -> bool:
        """Whether a generator may go on after an answer.

        One that never calls `stop` must end too, so until its first call each resumption counts
        as an iteration. That call then finds its iteration counted already.
        """
        if self._called:
            return self._search.running()
        self._counted_ahead = True
        return self._search.advance()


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
        _submit(search, answers, name)
        return
    try:
        _submit(search, next(answers), name)
        while stop.resumes():
            _submit(search, next(answers), name)
    except StopIteration as end:
        if end.value is not None:
            _submit(search, end.value, name)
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


def _submit(search: Search, answer: Any, owner: str) -> None:
    """Offers 0-based locations: one for each facility, or all n with the empty ones last."""
    if not hasattr(answer, "__len__") or isinstance(answer, str | dict | set):
        raise InputError(f"{owner} gave an invalid answer: {answer!r:.60} is not a permutation")
    try:
        whole = completed(search.instance, answer)
    except InputError as error:
        raise InputError(f"{owner} gave an invalid answer: {error}") from None
    search.submit(whole)

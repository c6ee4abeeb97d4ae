"""A Python function or class as a strategy.

    def strategy(instance, *, rng, stop, **parameters): ...

It returns a permutation or yields better ones, and is given those of `rng`, `stop` and `start`
that it names. A class is built anew for each run, off the clock, and its object is called in the
same way. An answer may carry numbers of its own.
"""

import copy
import inspect
import math
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from numpy.random import (  # NumPy would load it on first use, on a run's clock.
    Generator,
    default_rng,
)

from qapbench._kernels.search import Search
from qapbench.core.errors import InputError
from qapbench.core.run import Trial
from qapbench.core.strategy import Strategy
from qapbench.plugins.call import Call
from qapbench.qap.data.instance import Instance, completed
from qapbench.qap.search.numerics.model import share_model
from qapbench.qap.search.observed import ObservedSearch
from qapbench.qap.search.result import Result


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

    def run(
        search: Search, built: tuple[Any, Generator] | None = None, /, **parameters: Any
    ) -> None:
        instance, start, stop = _view(search.instance), search.start, StopSignal(search)
        supplied = {
            "rng": built[1] if built else default_rng(search.seed),
            "stop": stop,
            "start": None if start is None else start[: instance.facilities],
        }
        with _noting_the_place():
            solver = built[0] if built else call.build(search.n, supplied, parameters)
            _collect(name, search, call(solver, instance, supplied, parameters), stop)

    def prepare(n: int, trial: Trial) -> Callable[..., None]:
        rng = default_rng(trial.seed)
        with _noting_the_place():
            built = call.build(n, {"rng": rng}, trial.parameters), rng
        return lambda search, /, **parameters: run(search, built, **parameters)

    run.__doc__ = inspect.getdoc(function)
    return Strategy(
        name,
        run,
        call.parameters,
        revision,
        builtin=False,
        open_ended=call.open_ended,
        prepare=prepare if call.can_be_built_early else None,
    )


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


@contextmanager
def _noting_the_place() -> Iterator[None]:
    """A stored failure has no traceback, so the error names the last line of the plug-in's file."""
    try:
        yield
    except Exception as error:
        package = Path(__file__).parents[2]
        frames = traceback.extract_tb(error.__traceback__)
        if theirs := [
            frame for frame in frames if not Path(frame.filename).is_relative_to(package)
        ]:
            last = [frame for frame in theirs if frame.filename == theirs[0].filename][-1]
            error.add_note(f"at {Path(last.filename).name}, line {last.lineno}")
        raise


def _submit(search: Search, answer: Any, owner: str) -> None:
    """Offers 0-based locations: one for each facility, or all n with the empty ones last."""
    numbers = None
    if isinstance(answer, Result):
        numbers = {"iterations": answer.iterations, "lower_bound": answer.lower_bound}
        answer = answer.permutation
    elif isinstance(answer, tuple) and len(answer) == 2 and isinstance(answer[1], Mapping):
        answer, numbers = answer
    if not hasattr(answer, "__len__") or isinstance(answer, str | dict | set):
        raise InputError(f"{owner} gave an invalid answer: {answer!r:.60} is not a permutation")
    try:
        whole = completed(search.instance, answer)
    except InputError as error:
        raise InputError(f"{owner} gave an invalid answer: {error}") from None
    search.submit(whole)
    if numbers is not None:
        columns = _columns(numbers, owner)
        if isinstance(search, ObservedSearch) and search.seconds <= search.answer_deadline:
            search.incumbent.columns = columns


def _columns(numbers: Mapping[Any, Any], owner: str) -> dict[str, int | float]:
    """What is None, or not finite, leaves its cell empty."""
    columns = {}
    for key, given in numbers.items():
        number = given.item() if getattr(given, "ndim", None) == 0 else given
        if not isinstance(key, str) or not isinstance(number, int | float | None):
            raise InputError(
                f"{owner} gave an invalid answer: it may carry numbers by name, "
                f"but not {key!r:.30}: {given!r:.40}"
            )
        if number is not None and abs(number) < math.inf:
            columns[f"output.{key}"] = number
    return columns

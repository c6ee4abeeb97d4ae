"""An untimed first call of a plug-in, in which Numba or the like can compile."""

from threading import Event

import numpy as np

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.core.problem import Trial
from qapbench.core.stop import Stop
from qapbench.core.strategy import Strategy
from qapbench.qap.generation import generate
from qapbench.qap.instance import Instance, is_integral
from qapbench.qap.solve import new_search

_N = 12
_ITERATIONS = 5
_SECONDS = 0.02


def warm_up(like: Instance, strategy: Strategy, trial: Trial, cancel: Event) -> None:
    """On a tiny instance with the number type of `like`, and a linear term if that has one.

    The plug-in sees limits of the kinds that it will be given. But only iterations end the call,
    since compiling would use up any time limit before the main loop was reached.
    """
    tiny, unit = generate("uniform", _N + (like.n == _N)), 1 if is_integral(like) else 0.3
    linear = None if like.linear is None else np.eye(tiny.n, dtype=int) * unit
    instance = Instance(tiny.flow * unit, tiny.distance, linear, name="warm-up")
    real = trial.stop
    shown = Stop(
        None if real.seconds is None and real.bounded else _SECONDS,
        None if real.iterations is None else _ITERATIONS,
        None if real.target is None else type(real.target)(0),
    )
    search = new_search(instance, shown, trial.seed, StopMonitor(None, _ITERATIONS, cancel))
    strategy.function(search, **trial.parameters)

"""Runs `auto` as an experiment with `relabel: true` would."""

from qapbench.core.run import Trial
from qapbench.core.stop import Stop
from qapbench.qap.search.run import run
from qapbench.qap.solvers import STRATEGIES


def relabelled_run(instance, seed, seconds, target=None):
    auto = STRATEGIES["auto"]
    trial = Trial(auto.validate({}), Stop(seconds, target=target), seed, relabel=True)
    return run(instance, auto, trial)[0]

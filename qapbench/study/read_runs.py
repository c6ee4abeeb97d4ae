"""`qapbench.read_runs`: the runs of an output folder as a DataFrame."""

import os
from pathlib import Path

import pandas as pd

from qapbench.core.errors import unknown
from qapbench.report.runs import users_frame
from qapbench.runner.audit import audited
from qapbench.runner.proofs import with_proofs
from qapbench.runner.store import read_records


def read_runs(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """Read the runs that are stored in an output folder, failed ones included.

    A record that contradicts itself, as after an edit, counts as failed.

    Parameters
    ----------
    folder : str or os.PathLike
        The `output` folder of a :doc:`command or experiment </running>`.

    Returns
    -------
    pandas.DataFrame
        One row for each run, with the columns of `runs.csv`, such as `instance`, `solver`, `cost`,
        `gap_percent`, `seconds` and `status`, which is `"ok"` unless the run failed. `late` is
        true if a plug-in gave no answer in time. Runs that prove something, as those of `exact`
        do, add `lower_bound` and `optimal`. Each of the solvers' parameters has a column too, named
        `solver.NAME` if another column has its name. Three more columns hold `parameters` (a dict),
        `trace` (a list of `[iteration, seconds, cost]`) and `details` (a dict). Integer costs and
        seeds stay exact.

    Raises
    ------
    ValueError
        If there is no such folder.

    See Also
    --------
    qapbench.plots : Plots of these runs.

    Examples
    --------
    The command at the top of :mod:`qapbench.plots` makes the folder that is read here.

    >>> import qapbench
    >>> runs = qapbench.read_runs("results/example")
    >>> len(runs)
    30
    >>> runs.groupby("instance")["cost"].min().to_dict()
    {'tai12a': 224416, 'tai15a': 388214}
    """
    path = Path(folder).expanduser()
    if not path.is_dir():
        raise unknown("output folder", str(path), map(str, path.parent.glob("*/")))
    return users_frame(with_proofs(audited(read_records(path), {}), path, {}))

"""Where runs are made: in this process's threads (`local`), or on a cluster (`dask`)."""

from contextlib import AbstractContextManager
from threading import Event

from qapbench.core.errors import InputError
from qapbench.runner.backends.base import Backend, Pool
from qapbench.runner.backends.local import local_pool
from qapbench.runner.under_way import RunsUnderWay


def open_pool(
    backend: Backend, cancel: Event, under_way: RunsUnderWay
) -> AbstractContextManager[Pool]:
    """Only the local back end enters its runs in `under_way`."""
    if backend.name == "local":
        return local_pool(backend, cancel, under_way)
    try:
        from qapbench.runner.backends.dask import dask_pool
    except ImportError:
        raise InputError("backend=dask needs Dask: pip install 'qapbench[dask]'") from None
    return dask_pool(backend, cancel)

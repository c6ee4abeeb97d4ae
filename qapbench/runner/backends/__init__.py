"""Where runs are made: in this process's threads (`local`), or on a cluster (`dask`)."""

from contextlib import AbstractContextManager
from threading import Event

from qapbench.core.errors import InputError
from qapbench.runner.backends.base import Backend, Pool
from qapbench.runner.backends.local import local_pool


def open_pool(backend: Backend, cancel: Event) -> AbstractContextManager[Pool]:
    if backend.name == "local":
        return local_pool(backend, cancel)
    try:
        from qapbench.runner.backends.dask import dask_pool
    except ImportError:
        raise InputError("backend=dask needs Dask: pip install 'qapbench[dask]'") from None
    return dask_pool(backend, cancel)

"""Hands the chunks of a campaign to a Dask cluster. Dask is an optional extra, and the only use of the network."""

import itertools
import queue
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from workbench import notices
from workbench.errors import InputError, SolverError
from workbench.jobs.cache import code_version

_CONNECT_S = 10
_PER_THREAD = 4  # chunks in flight for each of the cluster's threads
_LOOK_S = 2.0  # between looks at the cluster's size


def _received(job: Any) -> Any:
    """As a task, and not as scattered data, the job can be made again when the worker that held it dies."""
    return job


def _compute(job: Any, index: int, version: str) -> np.ndarray:
    """Runs in a thread of a Dask worker, perhaps on another machine."""
    if version != code_version():
        raise SolverError("A worker has another version of EP Workbench, of its data or of its libraries.")
    return job.compute(index, lambda: None)


class DaskCluster:
    def __init__(self, client: Any) -> None:
        self._client = client

    def _threads(self) -> int:
        if self._client.status != "running":
            raise SolverError("The connection to the scheduler was lost. Run again to resume.")
        threads = sum(self._client.nthreads().values())
        if threads == 0:
            notices.announce("Waiting for workers")
        return int(threads)

    def run(self, job: Any, indices: Iterable[int], check: Callable[[], None]) -> Iterator[tuple[int, np.ndarray]]:
        """Yields finished chunks in the calling thread, which it blocks; Dask's own threads only fill a queue.

        Dask gives the chunks of a worker that dies to the others.
        """
        waiting, running, finished = iter(indices), dict[Any, int](), queue.SimpleQueue[Any]()
        version, room, next_look = code_version(), 0, 0.0
        try:
            sent = self._client.submit(_received, job, pure=False)
            while True:
                check()
                if time.monotonic() > next_look:
                    room, next_look = _PER_THREAD * max(self._threads(), 1), time.monotonic() + _LOOK_S
                for index in itertools.islice(waiting, max(room - len(running), 0)):
                    future = self._client.submit(_compute, sent, index, version, pure=False)
                    running[future] = index
                    future.add_done_callback(finished.put)
                if not running:
                    return
                try:
                    future = finished.get(timeout=0.1)
                except queue.Empty:
                    continue
                yield running.pop(future), self._value(future)
        except OSError as error:
            raise SolverError(f"The connection to the scheduler was lost: {error}. Run again to resume.") from error

    @staticmethod
    def _value(future: Any) -> np.ndarray:
        try:
            return np.asarray(future.result())
        except (InputError, SolverError):
            raise
        except Exception as error:  # whatever went wrong on another machine
            raise SolverError(
                f"The cluster failed on a chunk: {type(error).__name__}: {error}. Run again to resume."
            ) from error


@contextmanager
def connected(address: str) -> Iterator[DaskCluster]:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("This needs Dask: pip install 'dask[distributed]'.", key="--scheduler") from error
    try:
        client = Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        problem = f"No Dask scheduler answers at '{address}'. Allowed: the address of one, such as tcp://HOST:8786."
        raise InputError(problem, key="--scheduler") from error
    with client:
        yield DaskCluster(client)

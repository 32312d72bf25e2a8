"""Lets code deep inside a job say what it is busy with, without being handed the job."""

from collections.abc import Callable
from contextvars import ContextVar

listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def announce(message: str) -> None:
    if (tell := listener.get()) is not None:
        tell(message)

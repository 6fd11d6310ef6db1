"""Telling what befell the machine from what a trial found.

A signal, a lack of memory or a full disk says nothing about the settings that were being tried. It
must stop the work, to be taken up later, and never be stored as a failed trial or a lost candidate.
"""

import contextlib
import errno
import signal
import threading
from collections.abc import Iterator
from types import FrameType

from plastica.core import files

_EXHAUSTED = (errno.ENOMEM, errno.EMFILE, errno.ENFILE, errno.EINTR)
_RAISED_BY_SIGNALS: list[BaseException] = []


@contextlib.contextmanager
def noting_signals() -> Iterator[None]:
    """Within the block, remember any error that a signal's handler raises.

    Such an error appears in whatever code happens to run, as submitit's does before a time limit.
    That code may wrap or swallow it, so its type cannot be relied on.
    """
    if threading.current_thread() is not threading.main_thread():
        yield  # handlers run in the main thread alone
        return

    handlers = {}
    for number in map(int, signal.valid_signals()):
        handler = signal.getsignal(number)
        if callable(handler):
            handlers[number] = handler

    def handle(number: int, frame: FrameType | None) -> None:
        try:
            handlers[number](number, frame)
        except BaseException as error:
            _RAISED_BY_SIGNALS.append(error)
            raise

    for number in handlers:
        signal.signal(number, handle)
    try:
        yield
    finally:
        for number, handler in handlers.items():
            if signal.getsignal(number) is handle:
                signal.signal(number, handler)
        _RAISED_BY_SIGNALS.clear()


def stop_if_signalled() -> None:
    """Raise again what a signal's handler has raised. Call this before storing anything."""
    if _RAISED_BY_SIGNALS:
        raise _RAISED_BY_SIGNALS[0]


def stop_if_interruption(error: BaseException) -> None:
    """Raise the interruption that is behind ``error``, if one is."""
    stop_if_signalled()
    seen: list[BaseException] = []
    cause: BaseException | None = error
    while cause is not None and cause not in seen:
        if _is_interruption(cause):
            raise cause
        seen.append(cause)
        cause = cause.__cause__ or cause.__context__


def _is_interruption(error: BaseException) -> bool:
    if isinstance(error, MemoryError | KeyboardInterrupt) or files.is_out_of_room(error):
        return True
    if isinstance(error, OSError):
        return error.errno in _EXHAUSTED
    if type(error).__name__ == "UncompletedJobError":  # submitit's, which may not be installed
        return True
    return isinstance(error, RuntimeError) and "allocate memory" in str(error)  # as PyTorch says

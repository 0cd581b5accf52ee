"""What is done to an exception on its way to the caller."""

import traceback
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

_P = ParamSpec("_P")
_R = TypeVar("_R")


def blame(error: Exception, culprit: str) -> None:
    """Starts the message with the item of a list that is at fault."""
    error.args = (f"{culprit}: {error}",)


def releases_buffers(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """For each public function that views the caller's memory.

    A traceback keeps local variables alive, and an `mmap` cannot close while a view of it lives.
    So without this, leaving `with mmap(...)` would raise a BufferError in place of the real error.
    """

    @wraps(function)
    def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        try:
            return function(*args, **kwargs)
        except BaseException as error:
            del args, kwargs
            traceback.clear_frames(error.__traceback__)
            raise

    return wrapper

"""The C library. cffi releases the GIL around each call."""

from functools import cache
from typing import Any

from ._native import ffi, lib

__all__ = ["address", "check", "constant", "ffi", "lib", "string"]


def string(pointer: Any) -> str:
    return str(ffi.string(pointer), "ascii")


def address(buffer: object, ctype: str = "uint8_t[]") -> Any:
    """A pointer that keeps `buffer` alive while it lives itself. None gives NULL."""
    return ffi.NULL if buffer is None else ffi.from_buffer(ctype, buffer)


def check(status: int, context: str = "") -> int:
    if status < 0:
        raise ValueError(context + string(lib.pkm_status_message(status)))
    return status


@cache
def constant(argument: str, prefix: str, name: str) -> int:
    """The value of the constant that `name` stands for: "less_than" is PKM_MODEL_LESS_THAN."""
    value = getattr(lib, f"{prefix}{name}".upper(), None)
    if value is None:
        names = [each.removeprefix(prefix).lower() for each in dir(lib) if each.startswith(prefix)]
        raise ValueError(f"{argument} must be one of {', '.join(map(repr, names))}, not {name!r}")
    return int(value)

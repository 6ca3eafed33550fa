"""Avoids a slowdown in CPython, which keeps call frames in blocks of 16 kB and frees each block when it is empty.

A loop that happens to run at the end of a block asks the system for memory at every call. Without this module,
rendering the inbox can do so 4,000 times, which takes half of its time.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")


def with_room(function: Callable[..., Result], *args: Any) -> Result:
    return function(*args)


# A frame of 320 kB gets a block of 512 kB, and all the calls below it fit in the rest.
with_room.__code__ = with_room.__code__.replace(co_stacksize=40_000)

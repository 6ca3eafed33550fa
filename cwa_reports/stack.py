"""Works round a cost in CPython, which keeps call frames in blocks of 16 kB and frees each as it empties.

A loop that happens to run at a block's edge asks the system for memory at every call. Rendering the inbox did so
4,000 times, which was half its time.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")


def with_room(function: Callable[..., Result], *args: Any) -> Result:
    return function(*args)


# A frame of 320 kB gets a block of 512 kB, and all the calls below it fit in the rest.
with_room.__code__ = with_room.__code__.replace(co_stacksize=40_000)

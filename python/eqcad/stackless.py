"""Recursion that keeps its calls on the heap, because input may nest deeper than Python's stack allows."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any, TypeAlias

#: A recursive function, as a generator. It yields each inner call, and is sent the result of that call.
Call: TypeAlias = Generator["Call", Any, Any]


def finish(call: Call) -> Any:
    """The result of the call. An exception passes by the calls that are waiting, so they cannot catch it."""
    stack, result = [call], None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as done:
            stack.pop()
            result = done.value
    return result

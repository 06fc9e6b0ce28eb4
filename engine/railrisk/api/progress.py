"""One form of `progress` for every function, beside the two that take a pair of arguments."""

import inspect
from collections.abc import Callable
from typing import Any, NamedTuple


class Progress(NamedTuple):
    """`share` runs from 0 to 1, and `step` says what is being done."""

    share: float
    step: str


def with_pair(
    progress: Callable[..., object] | None,
    as_progress: Callable[[Any, Any], Progress] = Progress,
) -> Callable[[Any, Any], None]:
    """Hands on the pair as it is to a function that takes two arguments, or else as `Progress`."""

    def tell(first: Any, second: Any) -> None:
        if progress is not None and takes_two:
            progress(first, second)
        elif progress is not None:
            progress(as_progress(first, second))

    takes_two = progress is None or _takes_two(progress)
    return tell


def _takes_two(function: Callable[..., object]) -> bool:
    try:
        inspect.signature(function).bind(0, 0)
    except TypeError:
        return False
    except ValueError:
        # A built-in such as print does not always tell.
        return True
    return True

"""Progress on the terminal."""

import sys
import time
from collections.abc import Callable

_QUIET_S = 3.0


def progress_printer() -> Callable[[float, str], None]:
    """A function that prints a line every few seconds, so that a short run prints none."""
    last = time.monotonic()

    def report(share: float, step: str) -> None:
        nonlocal last
        if share < 1 and time.monotonic() - last > _QUIET_S:
            last = time.monotonic()
            print(f"{share:4.0%}  {step}", file=sys.stderr, flush=True)

    return report

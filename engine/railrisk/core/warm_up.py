"""Fills the caches for the first page while the server starts and the browser loads."""

import gc
import threading
from collections.abc import Callable
from contextlib import suppress

from railrisk.core.errors import InputError

_threads: list[threading.Thread] = []


def warm_up(compute: Callable[[], object]) -> None:
    def run() -> None:
        # The page meets the same error, and shows it.
        with suppress(InputError):
            compute()
        # What is loaded by now stays. Searching it for garbage would stall a slider now and then.
        gc.freeze()

    _threads.append(threading.Thread(target=run, daemon=True))
    _threads[-1].start()


def wait_for_warm_up() -> None:
    """Waits for the warm-up to end, so that a page does not work out the same beside it."""
    for thread in _threads:
        thread.join()

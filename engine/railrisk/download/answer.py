"""One answer of a server. A thread waits for it, so that the caller can report and give up."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from queue import Empty, SimpleQueue
from typing import Any

import requests

from railrisk.core.text import say
from railrisk.download.connection import in_words
from railrisk.download.faults import DownloadError
from railrisk.files.inputs import MB

MOST_BYTES = 2_000 * MB
TICK_S = 1.0


@dataclass(frozen=True)
class Transfer:
    """How far an answer is. `expected` is its size, if the server tells it."""

    host: str
    received: int = 0
    expected: int | None = None
    silent_s: float = 0.0


# Called for each block and each second of silence. What it raises ends the transfer.
Watch = Callable[[Transfer], None]


class Answer:
    """A server's answer, received on a thread of its own.

    Use it with `with`, which waits for the headers. Raises DownloadError.
    """

    def __init__(self, request: Callable[[], requests.Response], host: str, watch: Watch) -> None:
        self._watch, self._transfer = watch, Transfer(host)
        self._arrived: SimpleQueue[Any] = SimpleQueue()
        self._given_up = threading.Event()
        self._thread = threading.Thread(target=self._receive, args=(request,), daemon=True)

    def __enter__(self) -> "Answer":
        self._thread.start()
        try:
            self.response: requests.Response = self._next()
        except BaseException:
            self._given_up.set()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._given_up.set()

    @property
    def proves_whole(self) -> bool:
        """Whether the transfer would show a body that is cut off.

        urllib3 raises if a body ends before its length or its last chunk.
        """
        return self._transfer.expected is not None or bool(self.response.raw.chunked)

    def blocks(self) -> Iterator[bytes]:
        size = 0
        while block := self._next():
            if (size := size + len(block)) > MOST_BYTES:
                most = MOST_BYTES // MB
                raise DownloadError(say("The file exceeds the limit of {most:,} MB.", most=most))
            received = self.response.raw.tell() if self._transfer.expected else size
            self._transfer = replace(self._transfer, received=received)
            self._watch(self._transfer)
            yield block

    def _next(self) -> Any:
        silent_s = 0.0
        while True:
            try:
                item = self._arrived.get(timeout=TICK_S)
            except Empty:
                silent_s += TICK_S
                self._watch(replace(self._transfer, silent_s=silent_s))
                continue
            if isinstance(item, requests.RequestException):
                raise in_words(item, self._transfer.host) from item
            if isinstance(item, Exception):
                raise item
            return item

    def _receive(self, request: Callable[[], requests.Response]) -> None:
        try:
            with request() as response:
                self._transfer = replace(self._transfer, expected=response.raw.length_remaining)
                self._arrived.put(response)
                for block in response.iter_content(1 << 17):
                    if self._given_up.is_set():
                        return
                    self._arrived.put(block)
            self._arrived.put(b"")
        except Exception as error:  # raised again in the caller's thread
            self._arrived.put(error)

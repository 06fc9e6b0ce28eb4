"""Requests, with time-outs and retries."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import sleep
from typing import Any, TypeVar

from railrisk.download.answer import Answer, Watch
from railrisk.download.catalogue import host_of
from railrisk.download.checks import json_with
from railrisk.download.connection import new_session, refuse_status
from railrisk.download.faults import DownloadError

# To connect, and between two blocks. A large export takes a while to begin.
TIMEOUTS_S = (10.0, 60.0)
QUICK_TIMEOUTS_S = (4.0, 6.0)
PAUSES_S = (1.0, 2.0, 4.0)
# Opendatasoft's quotas last a day, which nobody waits for.
LONGEST_PAUSE_S = 30.0
# One data set may hang by itself. After a second, the host is given up.
_MOST_SILENCES = 2

# Takes the file, and whether the transfer itself proves it whole. Raises DownloadError.
Check = Callable[[Path, bool], None]
Result = TypeVar("Result")


class Client:
    """The requests of one download, all of which raise DownloadError.

    A host that cannot be reached is not tried again for each file. A `quick` client waits only
    seconds and never repeats a request.
    """

    def __init__(self, watch: Watch = lambda _: None, quick: bool = False) -> None:
        self._session, self._watch = new_session(), watch
        self._timeouts = QUICK_TIMEOUTS_S if quick else TIMEOUTS_S
        self._pauses = [] if quick else list(PAUSES_S)
        self._unreachable: dict[str, DownloadError] = {}
        self._silences: Counter[str] = Counter()

    def close(self) -> None:
        self._session.close()

    def save(self, address: str, target: Path, check: Check, query: str = "") -> None:
        """A `query` is posted as the form field `data`, as Overpass takes it."""

        def attempt() -> None:
            with self._answer(address, query=query) as answer, target.open("wb") as stream:
                refuse_status(answer.response, 200)
                stream.writelines(answer.blocks())
            check(target, answer.proves_whole)

        self._repeating(address, attempt)

    def json(self, address: str, key: str, kind: type, query: str = "") -> dict[str, Any]:
        """A service's answer, which must have this key."""

        def attempt() -> dict[str, Any]:
            with self._answer(address, query=query) as answer:
                refuse_status(answer.response, 200)
                return json_with(b"".join(answer.blocks()), key, kind)

        return self._repeating(address, attempt)

    def part(self, address: str, start: int, size: int) -> tuple[bytes, int | None]:
        """Some bytes of a file, and its whole size, which is None if the server sends no parts."""
        span = f"bytes={start}-{start + size - 1}"
        headers = {"Range": span, "Accept-Encoding": "identity"}  # not for people

        def attempt() -> tuple[bytes, int | None]:
            with self._answer(address, headers) as answer:
                refuse_status(answer.response, 200, 206)
                sent = answer.response.headers.get("Content-Range", "")  # not for people
                if (whole := sent.rpartition("/")[2]).isdecimal():
                    return b"".join(answer.blocks()), int(whole)
                return next(answer.blocks(), b""), None

        return self._repeating(address, attempt)

    def _answer(
        self, address: str, headers: dict[str, str] | None = None, query: str = ""
    ) -> Answer:
        send = partial(self._session.post, data={"data": query}) if query else self._session.get
        request = partial(send, address, headers=headers, stream=True, timeout=self._timeouts)
        return Answer(request, host_of(address), self._watch)

    def _repeating(self, address: str, attempt: Callable[[], Result]) -> Result:
        """Repeats an attempt while its fault may pass.

        urllib3's own retries would not cover a body that breaks off.
        """
        host, pauses = host_of(address), list(self._pauses)
        if known := self._unreachable.get(host):
            raise known
        while True:
            try:
                return attempt()
            except DownloadError as error:
                self._silences[host] += error.silent
                if not (pauses and error.may_pass) or error.wait_s > LONGEST_PAUSE_S:
                    if error.unreachable or self._silences[host] >= _MOST_SILENCES:
                        self._unreachable[host] = error
                    raise
                sleep(max(pauses.pop(0), error.wait_s))

"""Drives the system's Firefox by WebDriver BiDi. Playwright needs a build of its own."""

import contextlib
import itertools
import json
import os
import shutil
import subprocess
import time

from websockets.sync.client import connect

from tests.browser.driver import TIMEOUT_MS, free_port

# No name is looked up, so none of Firefox's own calls leaves the machine.
_PREFERENCES = {"network.dns.disabled": True, "network.proxy.type": 0}


def firefox_path():
    return os.environ.get("FIREFOX") or shutil.which("firefox-esr") or shutil.which("firefox")


@contextlib.contextmanager
def running_firefox(profile):
    """`profile` is an empty folder."""
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in _PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines))
    port = free_port()
    options = ["--headless", "--no-remote", f"--remote-debugging-port={port}", "--profile", profile]
    process = subprocess.Popen(
        [firefox_path(), *options], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )

    def connected():
        with contextlib.suppress(OSError):
            return connect(f"ws://127.0.0.1:{port}/session", proxy=None, max_size=None)

    try:
        with _once_true(connected, "Firefox's answer") as socket:
            yield Firefox(socket)
    finally:
        process.terminate()
        process.wait()


def _once_true(attempt, what):
    deadline = time.monotonic() + TIMEOUT_MS / 1000
    while not (found := attempt()):
        assert time.monotonic() < deadline, f"Waited in vain for {what}"
        time.sleep(0.1)
    return found


class Firefox:
    """Its one tab. `faults` are the errors that no script has caught."""

    def __init__(self, socket):
        self._socket, self._ids, self.faults = socket, itertools.count(), []
        self._ask("session.new", capabilities={})
        self._ask("session.subscribe", events=["log.entryAdded"])
        self._tab = self._ask("browsingContext.create", type="tab")["context"]
        size = {"width": 1440, "height": 900}
        self._ask("browsingContext.setViewport", context=self._tab, viewport=size)

    def _ask(self, method, **params):
        number = next(self._ids)
        self._socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (told := json.loads(self._socket.recv(TIMEOUT_MS / 1000))).get("id") != number:
            if told.get("params", {}).get("type") == "javascript":
                self.faults.append(told["params"]["text"])
        assert told["type"] == "success", told
        return told["result"]

    def open(self, url):
        self._ask("browsingContext.navigate", context=self._tab, url=url, wait="complete")

    def value(self, expression):
        """A string, number or boolean; None for anything else."""
        target = {"context": self._tab}
        answer = self._ask(
            "script.evaluate", expression=expression, target=target, awaitPromise=True
        )
        assert answer["type"] == "success", answer
        return answer["result"].get("value")

    def wait_for(self, expression):
        _once_true(lambda: self.value(f"Boolean({expression})"), expression)

    def press(self, key):
        """A character, or WebDriver's code of a key."""
        keys = [{"type": stroke, "value": key} for stroke in ("keyDown", "keyUp")]
        actions = [{"type": "key", "id": "keyboard", "actions": keys}]
        self._ask("input.performActions", context=self._tab, actions=actions)

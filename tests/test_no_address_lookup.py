"""Streamlit must not ask an outside service for this machine's address. No server is started."""

import os
import runpy
import sys
from pathlib import Path
from unittest import mock

import pytest
import streamlit
from streamlit import net_util
from streamlit.testing.v1.util import patch_config_options
from streamlit.web import bootstrap
from streamlit.web.server import server_util

from railrisk.cli.commands import dashboard

EVERYWHERE = "0.0.0.0"
CALLERS = {
    "bootstrap.py": lambda: bootstrap._print_url(False),
    "server_util.py": lambda: server_util.is_url_from_allowed_origins("http://other.invalid"),
}


@pytest.mark.parametrize("caller", CALLERS.values(), ids=CALLERS)
def test_the_lookup_is_never_made(monkeypatch, caller):
    asked, lookup = [], net_util.get_external_ip
    monkeypatch.setattr(net_util, "_make_blocking_http_get", lambda url, **_: asked.append(url))
    monkeypatch.setattr(net_util, "get_internal_ip", lambda: asked.append("local"))
    monkeypatch.setattr(net_util, "get_external_ip", lookup.__wrapped__)
    monkeypatch.setattr(runpy, "run_module", lambda *_, **__: caller())
    monkeypatch.setattr(sys, "argv", [])
    for step in ("share_one_heap", "warm_up"):
        monkeypatch.setattr(dashboard, step, lambda *_: None)
    options = {"server.address": EVERYWHERE, "server.headless": True}
    with patch_config_options(options), mock.patch.dict(os.environ):
        caller()
        assert {"local"} < set(asked), "left to itself, Streamlit asks"
        asked.clear()
        dashboard.command(address=EVERYWHERE, port=8501, browser=False)
    assert asked == []


def test_streamlit_has_no_other_caller():
    sources = Path(streamlit.__file__).parent.rglob("*.py")
    naming = {file.name for file in sources if b"get_external_ip" in file.read_bytes()}
    assert naming == {"net_util.py", *CALLERS}

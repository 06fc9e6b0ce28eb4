"""What the start of the dashboard prints. No server is started."""

import os
import runpy
import socket
import sys
from unittest import mock

from streamlit.testing.v1.util import patch_config_options
from streamlit.web import bootstrap, skills

from railrisk.cli.commands import dashboard
from railrisk.core import launch


def test_the_start_names_the_address_and_advertises_nothing(monkeypatch, capsys):
    def greet(*_, **__):
        given = dict(option[2:].split("=") for option in sys.argv if option.startswith("--"))
        with patch_config_options({name: value == "true" for name, value in given.items()}):
            bootstrap._print_url(False)
            bootstrap._maybe_print_skills_recommendation()

    monkeypatch.setattr(runpy, "run_module", greet)
    monkeypatch.setattr(skills, "are_skills_installed", lambda: False)
    monkeypatch.setattr(sys, "argv", [])
    for step in ("share_one_heap", "warm_up", "forbid_address_lookup"):
        monkeypatch.setattr(dashboard, step, lambda *_: None)
    with mock.patch.dict(os.environ):
        dashboard.command(port=8600)
    said = "The dashboard is starting at http://127.0.0.1:8600. Ctrl+C stops it.\n"
    assert capsys.readouterr().out == said


def test_a_port_that_is_taken_is_passed_over(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        with socket.create_server(("127.0.0.1", 0)) as other:
            ports = [taken.getsockname()[1], other.getsockname()[1]]
        monkeypatch.setattr(launch, "_USUAL_PORTS", ports)
        assert launch.first_free_port("127.0.0.1") == ports[1]

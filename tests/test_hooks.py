"""What the dashboard knows of Streamlit's page stands in one place, and is still true."""

import re
from importlib.resources import files
from pathlib import Path

from railrisk.dashboard import hooks
from railrisk.dashboard.hooks import HOOKS
from tests.support import ROOT

STREAMLITS_SCRIPTS = Path(str(files("streamlit") / "static" / "static" / "js"))
SOURCES = {
    file.relative_to(ROOT): file.read_text("utf-8")
    for folder in (Path(hooks.__file__).parent, ROOT / "pages")
    for file in folder.rglob("*")
    if file.suffix in (".py", ".js", ".css") and file.name != "hooks.py"
}


def test_no_other_file_knows_streamlits_names():
    private = re.compile(r"data-test|dataset\.test|\bst[A-Z]\w+|gdg-|__react|emotion")
    assert [(file, name) for file, code in SOURCES.items() for name in private.findall(code)] == []


def test_the_hooks_that_are_named_are_those_that_are_declared():
    named = re.findall(r"(?::--|\bHOOKS\.)(\w+)", "\n".join(SOURCES.values()))
    assert set(named) == set(HOOKS)


def test_the_installed_streamlit_has_every_name():
    code = "".join(file.read_text("utf-8") for file in STREAMLITS_SCRIPTS.glob("*.js"))
    words = set(re.findall(r"""["'`]([\w-]+)(?=["'`])""", code))
    # Streamlit puts these two together from pieces, so only the browser can tell.
    whole = [hook for name, hook in HOOKS.items() if name not in ("warning", "columnMenu")]
    assert set(re.findall(r"(?<![:\w-])[\w-]+", " ".join(whole))) - words == set()


def test_pydeck_still_ships_the_functions_that_mount_a_map():
    code = (files("pydeck") / "nbextension" / "static" / "index.js").read_text("utf-8")
    assert "createDeck:" in code and "updateDeck:" in code

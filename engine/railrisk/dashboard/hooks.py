"""All that the dashboard knows of Streamlit's page beyond its documented `st-key-` classes.

A style sheet names a hook as `:--name`, and a script as `HOOKS.name`. Any release of Streamlit may
rename them, so no script may fail where a hook finds nothing. `tests/browser/test_hooks.py` tells.
"""

import json
import re
from functools import cache
from pathlib import Path


def _test_id(name: str) -> str:
    return f'[data-testid="{name}"]'


def _in_state(attribute: str, *states: str) -> str:
    return ":is({})".format(",".join(f'[{attribute}="{state}"]' for state in states))


HOOKS = {
    "app": _test_id("stApp"),
    "connection": "[data-test-connection-state]",
    "connected": _in_state("data-test-connection-state", "CONNECTED"),
    "run": "[data-test-script-state]",
    "running": _in_state("data-test-script-state", "running", "rerunRequested", "stopRequested"),
    "header": _test_id("stHeader"),
    "main": _test_id("stMain"),
    "content": _test_id("stMainBlockContainer"),
    "sidebar": _test_id("stSidebar"),
    "sidebarHeader": _test_id("stSidebarHeader"),
    "sidebarContent": _test_id("stSidebarUserContent"),
    "block": _test_id("stVerticalBlock"),
    "wrapper": _test_id("stLayoutWrapper"),
    "column": _test_id("stColumn"),
    "element": _test_id("stElementContainer"),
    "markdown": _test_id("stMarkdownContainer"),
    "warning": _test_id("stAlertContentWarning"),
    "download": _test_id("stDownloadButton"),
    "downloadError": _test_id("stDownloadButtonError"),
    "runStatus": _test_id("stStatusWidget"),
    "connectionStatus": _test_id("stConnectionStatus"),
    "menuSection": _test_id("stTopNavSection"),
    "tooltip": _test_id("stTooltipContent"),
    "uploader": _test_id("stFileUploader"),
    "inputHint": _test_id("InputInstructions"),
    "select": _test_id("stSelectbox"),
    "multiSelect": _test_id("stMultiSelect"),
    "sliderValue": _test_id("stSliderThumbValue"),
    "sliderEnds": _test_id("stSliderTickBar"),
    "columnMenu": '[data-testid^="stDataFrameColumn"]',
    "tableSearch": ".gdg-search-status",
}
# On the page from its first moment, so the browser can report their absence.
ALWAYS_THERE = ("app", "connection", "connected", "run", "main", "content", "block", "element")


@cache
def style_sheet(file: Path) -> str:
    """A style sheet with its hooks filled in, for `st.html`."""
    rules = re.sub(r":--(\w+)", lambda named: HOOKS[named[1]], file.read_text("utf-8"))
    return f"<style>{rules}</style>"


@cache
def script(file: Path) -> str:
    """A script's code, preceded by the hooks that it names."""
    code = file.read_text("utf-8")
    named = {name: HOOKS[name] for name in re.findall(r"\bHOOKS\.(\w+)", code)}
    return f"const HOOKS = {json.dumps(named)};\n{code}"  # not for people

"""How the command line starts Streamlit, and what it tells the dashboard."""

import ctypes
import importlib
import platform
import socket
from contextlib import suppress

from railrisk.core.resources import APP_DIR

FILE_VARIABLE = "RAILRISK_FILE"
BASEMAP_VARIABLE = "RAILRISK_BASEMAP"
# Names another folder for the drafts than the usual one, or turns them off.
DRAFTS_VARIABLE, DRAFTS_OFF = "RAILRISK_DRAFTS", "off"

_LOOPBACK = ("127.0.0.1", "localhost")
_M_ARENA_MAX = -8
_USUAL_PORTS = range(8501, 8601)
_OPTIONS = {
    "browser.gatherUsageStats": "false",
    # Streamlit then also leaves out its advertisements, at the start and on the page.
    "logger.hideWelcomeMessage": "true",
    "server.showEmailPrompt": "false",
    "server.fileWatcherType": "none",
    "client.toolbarMode": "viewer",
    "client.showErrorLinks": "false",
    "client.showSidebarNavigation": "true",
    "runner.magicEnabled": "false",
    # A full collection after every run costs more than the run.
    "runner.postScriptGC": "false",
    # No message is cached. A browser that lags may drop one that the server then refers to, which
    # ends the page with "Cached ForwardMsg MISS".
    "global.minCachedMessageSize": "1e12",
    "theme.light.primaryColor": "#2F6FDE",
    "theme.dark.primaryColor": "#5B93F5",
}


def share_one_heap() -> None:
    """Makes all threads share one heap.

    Each run has its own thread, and glibc would keep a heap of freed results for each.
    """
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def forbid_address_lookup() -> None:
    """Stops Streamlit from looking up this machine's addresses.

    Streamlit would ask an outside service for this machine's public address, with no option against
    it: for its greeting on 0.0.0.0, and on any address when a page of another origin connects. It
    also aims a socket at a public server to learn the local address. Both callers reach these
    functions through their module, and take None for "unknown".
    """
    for name in ("get_external_ip", "get_internal_ip"):
        vars(importlib.import_module("streamlit.net_util"))[name] = lambda: None


def first_free_port(address: str) -> int:
    """The first free port.

    Where none is free, it is the usual one, of which Streamlit then says that it is taken.
    """
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    for port in _USUAL_PORTS:
        with suppress(OSError), socket.create_server((address, port), family=family):
            return port
    return _USUAL_PORTS[0]


def dashboard_url(address: str, port: int, public_host: str | None) -> str:
    """
    >>> dashboard_url("0.0.0.0", 8502, None), dashboard_url("::1", 8501, None)
    ('http://localhost:8502', 'http://[::1]:8501')
    """
    host = public_host or ("localhost" if address in ("0.0.0.0", "::") else address)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def streamlit_arguments(
    address: str, port: int, browser: bool, public_host: str | None
) -> list[str]:
    options = [*_OPTIONS.items(), ("server.address", address), ("server.port", str(port))]
    options.append(("server.headless", str(not browser).lower()))
    if public_host is not None:
        options.append(("browser.serverAddress", public_host))
    if public_host is not None or address in _LOOPBACK:
        # Otherwise a web page could rebind its own name to this machine and read the data.
        hosts = filter(None, (*_LOOPBACK, public_host))
        options += [("server.allowedHosts", host) for host in hosts]
    return ["run", str(APP_DIR / "app.py"), *(f"--{name}={value}" for name, value in options)]

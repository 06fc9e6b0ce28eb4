import os
import runpy
import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from railrisk.analysis.overview import overview_of
from railrisk.cli.terminal import tell
from railrisk.core.errors import InputError, Problem
from railrisk.core.launch import (
    BASEMAP_VARIABLE,
    DRAFTS_OFF,
    DRAFTS_VARIABLE,
    FILE_VARIABLE,
    dashboard_url,
    first_free_port,
    forbid_address_lookup,
    share_one_heap,
    streamlit_arguments,
)
from railrisk.core.text import say
from railrisk.core.warm_up import warm_up
from railrisk.download.catalogue import CATALOGUE_VARIABLE, read_catalogue
from railrisk.study.example import example_study
from railrisk.study.opening import open_study


def command(
    file: Annotated[
        Path | None, typer.Argument(help=say("A network or a saved study. Default: the example."))
    ] = None,
    port: Annotated[
        int | None, typer.Option(help=say("Default: the first free one from 8501."))
    ] = None,
    address: Annotated[
        str,
        typer.Option(
            help=say("Where to listen. There is no login: see the manual before changing it.")
        ),
    ] = "127.0.0.1",
    public_host: Annotated[
        str | None, typer.Option(help=say("The name that users type, behind a proxy."))
    ] = None,
    browser: Annotated[bool, typer.Option(help=say("Open a browser."))] = True,
    basemap: Annotated[
        bool, typer.Option(help=say("Start with the basemap on, whose tiles come from swisstopo."))
    ] = True,
    catalogue: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help=say("Other addresses, for a new year or a mirror.")),
    ] = None,
    drafts: Annotated[
        bool,
        typer.Option(help=say("Keep a draft of each tab's work on this machine's disk.")),
    ] = True,
) -> None:
    """Open the dashboard. `railrisk` and `railrisk FILE` do the same."""
    share_one_heap()
    if file is None:
        warm_up(lambda: overview_of(example_study()))
    elif file.exists():
        # Opened here and not in the thread, so that bad input is refused before a server starts.
        warm_up(partial(overview_of, open_study(file)))
    else:
        remedy = say("Check the spelling; `railrisk --help` lists the commands.")
        message = say("'{file}' is neither a command nor a file.", file=file)
        raise InputError(Problem(message, remedy))
    if catalogue is not None:
        read_catalogue(catalogue)
        os.environ[CATALOGUE_VARIABLE] = str(catalogue.resolve())
    os.environ[FILE_VARIABLE] = "" if file is None else str(file.resolve())
    os.environ[BASEMAP_VARIABLE] = "on" if basemap else "off"
    if not drafts:
        os.environ[DRAFTS_VARIABLE] = DRAFTS_OFF
    forbid_address_lookup()
    port = first_free_port(address) if port is None else port
    url = dashboard_url(address, port, public_host)
    tell([], [say("The dashboard is starting at {url}. Ctrl+C stops it.", url=url)])
    sys.argv = ["streamlit", *streamlit_arguments(address, port, browser, public_host)]
    runpy.run_module("streamlit", run_name="__main__")

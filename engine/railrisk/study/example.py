"""The illustrative example, as `make example` generated it."""

from functools import cache

import pandas as pd

from railrisk.core.resources import DATA_DIR
from railrisk.core.text import say, tr
from railrisk.study.model import STORED_SCHEMAS, Study
from railrisk.tables import RawTable, Table, check

CREDIT = say("Towns and their populations: GeoNames (geonames.org), CC BY 4.0.")
_TITLES = {
    "network": say("example network"),
    "paths": say("example paths"),
    "wells": say("example wells"),
    "sites": say("example sites"),
    "cells": say("example cells"),
}


def example_frame(table: str) -> pd.DataFrame:
    return pd.read_parquet(DATA_DIR / "example" / f"{table}.parquet")


@cache
def example_study() -> Study:
    tables = {
        name: check(RawTable.from_frame(example_frame(name), _TITLES[name]), schema)
        for name, schema in STORED_SCHEMAS.items()
    }
    return Study(
        tables["network"], tables["paths"], tables["wells"], tables["sites"], cells=tables["cells"]
    )


def is_from_example(network: Table) -> bool:
    """Whether the network is the example's, also after it was saved, edited or cut down."""
    return network.illustrative and bool(
        network.frame["id"].isin(example_frame("network")["id"].tolist()).any()
    )


def network_template() -> pd.DataFrame:
    """Every usual column, with three rows to overwrite.

    The rows say in their names what they are: an `illustrative` column would outlive them.
    """
    rows = example_frame("network").drop(columns=["illustrative", "bearing_deg"]).head(3)
    return rows.assign(
        id=["A1", "A2", "A3"], segment="A", line="1", name=tr("Illustrative row: replace it")
    )

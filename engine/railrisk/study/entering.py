"""Tonnes and soil that the user types in for whole lines, where no file gives them."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption
from railrisk.core.text import joined, say, say_in
from railrisk.tables import Table, check
from railrisk.tables.concerns import TONNES_TYPED
from railrisk.tables.doubts import Cells, as_given, doubt_about, lacks_tonnes
from railrisk.tables.marks import ASSUMED, with_mark
from railrisk.tables.schemas.network import (
    ENVIRONMENT_SUBSTANCES,
    NETWORK,
    PERSONNEL_SUBSTANCES,
    SUBSTANCE_LABELS,
    all_empty,
    tonnes_empty,
)

SOIL_LABELS = {
    "karst": say_in("soil", "karst"),
    "gravel": say_in("soil", "gravel"),
    "silt": say_in("soil", "silt"),
    "clay": say_in("soil", "clay"),
}


def lines_of(network: Table) -> "pd.Series[str]":
    """The line of each row, or "" where it has none."""
    return network.frame["line"].astype("str").fillna("")


def line_label(line: str) -> str:
    return say("Line {line}", line=line) if line else say("Track without a line number")


def with_tonnes(
    network: Table, lines: Collection[str], tonnes: Mapping[str, float], *, overwrite: bool = False
) -> Table:
    """The network with these tonnes on these lines.

    `tonnes` has all substances of one screening. Known ones stay unless `overwrite`.

    So does a figure that is known to be too small, where it is above the one typed in.
    """
    network = check(network, NETWORK)
    of_row = lines_of(network)
    rows = of_row.isin(lines).to_numpy()
    if not overwrite:
        rows = rows & lacks_tonnes(network, tonnes)
    if not rows.any():
        remedy = say("Choose another line, or agree to replace its tonnes.")
        raise InputError(Problem(say("No tonnes are lacking on these lines."), remedy))
    given, higher = network.given, np.zeros_like(rows)
    for name, amount in tonnes.items():
        doubt = doubt_about(network, f"{name}_t")
        own = rows if overwrite else rows & (doubt is not None and doubt.open)
        least = np.zeros(len(network)) if overwrite else network.numbers(f"{name}_t")
        given = _with_assumed(given, f"{name}_t", own, np.fmax(least, amount))
        higher |= own & (least > amount)
    given = with_diluted_share(network, given)
    if "tonnes_incomplete" in given:
        # The flag is shared with the other screening, and stays while that has incomplete tonnes.
        others = [s for s in (*PERSONNEL_SUBSTANCES, *ENVIRONMENT_SUBSTANCES) if s not in tonnes]
        typed_lines = [message.values["line_id"] for message in typed_tonnes(network, others)]
        settled = tonnes_empty(network, others) | of_row.isin(typed_lines).to_numpy()
        given = _with_cells(given, "tonnes_incomplete", rows & settled, False)
    km = pd.Series(network.numbers("length_m") / 1000)[rows].groupby(of_row[rows]).sum()
    typed = [
        _typed_message(str(line), length, tonnes, higher=line in set(of_row[higher]))
        for line, length in km.items()
    ]
    outdated = {_subject(message) for message in typed} if overwrite else set()
    kept = [
        m for m in network.reading_messages if m.code != TONNES_TYPED or _subject(m) not in outdated
    ]
    return check(replace(network, given=given, reading_messages=(*kept, *typed)), NETWORK)


def with_diluted_share(network: Table, given: pd.DataFrame) -> pd.DataFrame:
    """`given`, in which chlorine that completes the network's is assumed not to be UN 1017.

    The network's share was that of the part which was known, and UN 1017 is the safer kind.
    """
    doubt = doubt_about(network, "chlorine_t")
    if doubt is None or not {"chlorine_t", "un1017_share"} <= set(network.given):
        return given
    before, share = network.given[["chlorine_t", "un1017_share"]].to_numpy(np.float64).T
    after = given["chlorine_t"].to_numpy(np.float64)
    rows = doubt.unknown & (after > before) & (share > 0)
    return _with_assumed(given, "un1017_share", rows, share * before / np.where(rows, after, 1.0))


def typed_tonnes(network: Table, substances: Collection[str]) -> list[Message]:
    """What was typed in for one screening, the latest last."""
    typed = (message for message in network.reading_messages if message.code == TONNES_TYPED)
    return [message for message in typed if message.values["substances"] == ",".join(substances)]


def lacks_soil(network: Table) -> Bools:
    return all_empty(network, ["soil"])


def with_assumed_soil(network: Table, soil: str) -> Table:
    """Fills the gaps, and those that an earlier assumption has filled."""
    rows = lacks_soil(network) | assumed_soil_rows(network)
    text = say(
        "The soil is assumed to be {soil} on {km:,.1f} km; it is from no file. The risk to water "
        "depends strongly on it.",
        soil=SOIL_LABELS[soil],
        km=network.numbers("length_m")[rows].sum() / 1000,
    )
    kept = [message for message in network.reading_messages if message.code != "soil_assumed"]
    given = _with_assumed(network.given, "soil", rows, soil)
    told = (*kept, assumption("soil_assumed", text))
    return check(replace(network, given=given, reading_messages=told), NETWORK)


def soil_assumption(network: Table) -> Message | None:
    return next((m for m in network.reading_messages if m.code == "soil_assumed"), None)


def assumed_soil_rows(network: Table) -> Bools:
    return Cells(network).assumed("soil")


def _with_assumed(given: pd.DataFrame, name: str, rows: Bools, value: Floats | str) -> pd.DataFrame:
    return with_mark(
        as_given(_with_cells(given, name, rows, value), [name], rows), ASSUMED, [name], rows
    )


def _with_cells(
    given: pd.DataFrame, name: str, rows: Bools, value: Floats | bool | str
) -> pd.DataFrame:
    cells = given.reindex(columns=[name])[name]
    if isinstance(value, str):
        cells = cells.astype("str")
    return given.assign(**{name: cells.mask(rows, value)})


def _typed_message(line: str, km: float, tonnes: Mapping[str, float], *, higher: bool) -> Message:
    amounts = (
        say("{substance} {tonnes:,.10g} t", substance=SUBSTANCE_LABELS[name], tonnes=amount)
        for name, amount in tonnes.items()
    )
    values = {"line": line_label(line), "km": km, "amounts": joined(amounts, ", ")}
    # Not shown: they tell which earlier entry this one replaces.
    values |= {"line_id": line, "substances": ",".join(tonnes)}
    if higher:
        text = say(
            "{line}: the tonnes a year on {km:,.1f} km were typed in: {amounts}. Where the data "
            "already showed more, that figure stays.",
            **values,
        )
    else:
        text = say(
            "{line}: the tonnes a year on {km:,.1f} km were typed in and are from no file: "
            "{amounts}.",
            **values,
        )
    return assumption(TONNES_TYPED, text)


def _subject(message: Message) -> tuple[object, object]:
    return message.values.get("line_id"), message.values.get("substances")

"""Pumping rates with a unit in the header, in the cell, or in a column beside them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import assumption, info
from railrisk.core.text import listed, say
from railrisk.tables import RawTable, Table, check, fold
from railrisk.tables.cells import as_text
from railrisk.tables.findings import shortened
from railrisk.tables.headers import recognise
from railrisk.tables.marks import ASSUMED, AT_LEAST, with_mark
from railrisk.tables.schemas.wells import WELLS

RATE, CONVERTED, UNIT_ASSUMED = "rate_l_min", "rates_converted", "rate_unit_assumed"
_L_MIN = "lmin"
_USE_A_UNIT = say("Use {units}.", units=listed(("l/min", "l/s", "m³/h", "m³/d"), either=True))
_LITRES = {  # not for people
    1.0: ("l", "lt", "liter", "litre", "litres", "litri"),
    1000.0: ("m3", "mc", "cbm"),
}
_MINUTES = {  # not for people
    1 / 60: ("s", "sec", "sek", "sekunde", "second", "seconde", "secondo"),
    1.0: ("min", "minute", "minuto"),
    60.0: ("h", "std", "stunde", "hour", "heure", "ora"),
    1440.0: ("d", "tag", "day", "jour", "giorno"),
    365 * 1440.0: ("a", "jahr", "year", "an", "anno"),
}
# By folded spelling. Not "j", which is a day in French and a year in German.
_L_MIN_OF = {
    volume + per + time: litres / minutes
    for litres, volumes in _LITRES.items()
    for minutes, times in _MINUTES.items()
    for volume in volumes
    for time in times
    for per in ("", "per", "pro", "par", "al")
}
_UNIT_HEADERS = ("unit", "rateunit", "einheit", "masseinheit", "unite", "unita")
_NUMBER_AND_UNIT = re.compile(r"^(.*?\d)\s*([^\W\d_]{1,6}[3³]?\s*[/ ]\s*[^\W\d_][^\d]*)$")


def header_unit(header: str) -> str | None:
    """The folded unit of a header of rates, empty if it names none. None for any other header.

    >>> header_unit("Fördermenge [m³/h]"), header_unit("débit"), header_unit("Tiefe (m)")
    ('m3h', '', None)
    """
    folded = fold(header)
    for unit in (*filter(folded.endswith, _L_MIN_OF), ""):
        stem = folded.removesuffix(unit) if unit else header
        column = recognise(stem, WELLS)
        if stem == "rate" or (column and column.name == RATE):
            # A bare "rate" could have any unit.
            return unit if unit or column else None
    return None


def is_about_rates(header: str) -> bool:
    return header_unit(header) is not None or fold(header) in (*_UNIT_HEADERS, "rate")


def checked_wells(raw: RawTable) -> Table:
    """The wells with their rates in l/min. The numbers are read first, as in any table."""
    frame = raw.frame
    headers = [header for header in map(str, frame) if header_unit(header) is not None]
    bare = [header for header in map(str, frame) if fold(header) == "rate"]
    if len(headers or bare) != 1:
        return check(raw, WELLS)
    (header,) = headers or bare
    beside = [name for name in map(str, frame) if fold(name) in _UNIT_HEADERS][:1]
    parts = as_text(frame[header]).str.strip().str.extract(_NUMBER_AND_UNIT)
    units = parts[1].fillna(as_text(frame[beside[0]]) if beside else "")
    factors = _factors(raw, header, units.where(frame[header].notna()).fillna(""))
    without_unit = np.isnan(factors) & frame[header].notna().to_numpy()
    if np.isnan(factors).all() or (not headers and without_unit.any()):
        return _with_unit_assumed(check(raw, WELLS), header)
    _refuse_without_unit(raw, header, without_unit & (_L_MIN not in fold(header)))
    if parts[0].notna().any():
        frame = frame.assign(**{header: parts[0].fillna(as_text(frame[header]))})
    frame = frame.drop(columns=beside).rename(columns={header: RATE})
    wells = check(replace(raw, frame=frame), WELLS)
    if not (other := np.nan_to_num(factors, nan=1.0) != 1).any():
        return wells
    rates = wells.given[RATE].mask(other, (wells.given[RATE] * factors).round(6))
    text = say("The rates of the column '{header}' are converted to l/min.", header=header)
    messages = (*wells.reading_messages, info(CONVERTED, text).about(raw.source.name))
    given = wells.given.assign(**{RATE: rates})
    return check(replace(wells, given=given, reading_messages=messages), WELLS)


def _with_unit_assumed(wells: Table, header: str) -> Table:
    """Marks rates that name no unit. Most of the other units would make them larger."""
    if _L_MIN in fold(header) or not (rated := wells.given[RATE].notna().to_numpy()).any():
        return wells
    text = say(
        "The column '{header}' names no unit, so l/min is assumed. Add the unit to its header.",
        header=header,
    )
    messages = (*wells.reading_messages, assumption(UNIT_ASSUMED, text).about(wells.source.name))
    given = with_mark(wells.given, ASSUMED, [RATE + AT_LEAST], rated)
    return check(replace(wells, given=given, reading_messages=messages), WELLS)


def _refuse_without_unit(raw: RawTable, header: str, rows: Bools) -> None:
    message = say("This rate has no unit, while others have one.")
    problems = [
        Problem(message, _USE_A_UNIT, raw.source.name, int(row), header)
        for row in raw.frame.index[rows][:20]
    ]
    if problems:
        raise InputError(problems)


def _factors(raw: RawTable, header: str, units: "pd.Series[str]") -> Floats:
    """The factor to l/min of each row, empty where no unit is named.

    A row's own unit wins over the header's.
    """
    factors = np.array([_L_MIN_OF.get(fold(unit), np.nan) for unit in units], dtype=np.float64)
    problems = [
        Problem(
            say("'{unit}' is not a known unit of a pumping rate.", unit=shortened(unit)),
            _USE_A_UNIT,
            raw.source.name,
            int(row),
            header,
        )
        for row, unit, factor in zip(units.index, units, factors, strict=True)
        if unit and np.isnan(factor)
    ]
    if problems:
        raise InputError(problems[:20])
    return np.where(np.isnan(factors), _L_MIN_OF.get(header_unit(header) or "", np.nan), factors)

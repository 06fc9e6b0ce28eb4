"""The headers and companion files of the Federal Statistical Office."""

import re

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.prepare.inputs import INPUTS
from railrisk.prepare.raw.located import Located
from railrisk.prepare.raw.opening import Opened
from railrisk.tables import fold
from railrisk.tables.headers import recognise

# What R and SQL call a count. In a GIS layer without a column e, it is no northing.
BARE_COUNT = "n"
# The column in which 1 marks a row of people without an address.
NO_ADDRESS = "noloc"
# The statistics office puts the year, or a code, into these names: B22BTOT, BBTOT, B1508VZAT.
_STATISTICS = {
    "BTOT": ("residents", re.compile(r"b(\d*b)?tot")),
    "BVZAT": ("jobs", re.compile(r"b?\d*vzat")),
    "BEMPT": ("jobs", re.compile(r"b?\d*empt")),
}
_OFFICE_COORDINATES = {"ekoord", "xkoord", "reli"}
_MUNICIPALITY = {"gmde", "gdenr", "histgmde"}
_VALUE = {"nummer", "number", "anzahl", "wert"}
_FILE_NAMES = {"einwohner": "residents", "beschaftigte": "jobs"}
_GRID_REMEDY = say("Give the hectare grid itself, such as STATPOP2022.csv or STATENT_2022.csv.")


def _statistic(header: str) -> tuple[str, str] | None:
    """The office's name without the year, and the group that it counts."""
    for name, (group, pattern) in _STATISTICS.items():
        if pattern.fullmatch(fold(header)):
            return name, group
    return None


def is_its_header(header: str) -> bool:
    others = _OFFICE_COORDINATES | _MUNICIPALITY | _VALUE | {NO_ADDRESS}
    return bool(_statistic(header)) or fold(header) in others


def has_its_corners(opened: Opened) -> bool:
    return bool(_OFFICE_COORDINATES & set(map(fold, opened.headers)))


def numbers_hectares(opened: Opened) -> bool:
    return "reli" in map(fold, opened.headers)


def is_its_grid(opened: Opened, table: Located) -> bool:
    """Whether this is a grid of the statistics office.

    It also counts where someone has kept only the name of the statistic.
    """
    return has_its_corners(opened) or any(map(_statistic, {*opened.headers, *table.texts("key")}))


def spellings(opened: Opened, group: str) -> dict[str, str]:
    """What the office's headers stand for. Of several years side by side, the latest counts."""
    found = {header: known for header in sorted(opened.headers) if (known := _statistic(header))}
    if found and all(counts != group for _, counts in found.values()):
        raise _other_group(opened.name, next(iter(found)), group)
    if not found:
        return _unnamed_count(opened, group)
    latest = {name: header for header, (name, _) in found.items()}
    return {header: name for name, header in latest.items()}


def _unnamed_count(opened: Opened, group: str) -> dict[str, str]:
    """The header that counts the group, in a file whose headers name no statistic.

    The files of data.geo.admin.ch say only in their name what they count.
    """
    headers = {fold(header): header for header in opened.headers}
    if any((c := recognise(h, INPUTS[group])) and c.name == group for h in opened.headers):
        return {}
    if has_its_corners(opened) and (values := sorted(_VALUE & set(headers))):
        for word, counts in _FILE_NAMES.items():
            if word in fold(opened.name) and counts != group:
                raise _other_group(opened.name, opened.name, group)
        return {headers[values[0]]: group}
    if opened.geometries is not None and BARE_COUNT in headers and "e" not in headers:
        return {headers[BARE_COUNT]: group}
    return {}


def _other_group(file: str, statistic: str, group: str) -> InputError:
    if group == "residents":
        message = say(
            "{statistic} counts jobs, but the file is given for residents.", statistic=statistic
        )
    else:
        message = say(
            "{statistic} counts residents, but the file is given for jobs.", statistic=statistic
        )
    return InputError(
        Problem(message, say("STATPOP has the residents and STATENT the jobs."), file)
    )


def refuse_companions(opened: Opened) -> None:
    headers = {fold(header): header for header in opened.headers}
    municipalities = [header for folded, header in headers.items() if folded in _MUNICIPALITY]
    on_grid = has_its_corners(opened)
    # The companion has about one collective hectare per municipality, a grid has hundreds.
    collective = on_grid and any(
        opened.raw.frame[header].nunique() > len(opened.raw.frame) / 2 for header in municipalities
    )
    if collective or "noloc" in opened.name.lower():
        raise only_collective(opened.name)
    if municipalities and not opened.position_headers and opened.geometries is None:
        message = say(
            "This is the GMDE companion of the grid: totals by municipality, without places."
        )
        raise InputError(Problem(message, _GRID_REMEDY, opened.name))


def only_collective(file: str) -> InputError:
    message = say(
        "This is the NOLOC companion of the grid. It lists only those who have no exact "
        "location, on one collective hectare per municipality."
    )
    return InputError(Problem(message, _GRID_REMEDY, file))


def of_statistic(table: Located, group: str) -> Located:
    """The rows that count the group, where a file in long form names a statistic in each row."""
    keys = table.texts("key")
    known = {key: found for key in set(keys) if (found := _statistic(key))}
    wanted = sorted((key for key in known if known[key][1] == group), reverse=True)
    if wanted:
        return table.take(keys == wanted[0])
    if known:
        raise _other_group(table.name, min(known), group)
    return table

"""Picks each station's row from a file that has several years, repeats and gaps."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from railrisk.core.arrays import Bools, Ints
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.prepare import balance
from railrisk.prepare.balance import Account
from railrisk.prepare.lines.job import Job, code_key
from railrisk.prepare.people.border import inland_m
from railrisk.prepare.raw.located import Located, listing
from railrisk.tables import fold
from railrisk.tables.schemas.network import RING_RADII_M

_FEW_UNPLACED = 0.02
# The outermost ring, and as much again since the border is drawn coarsely.
_WELL_INLAND_M = 2 * RING_RADII_M[-1]
_NAMESAKES_APART_M = 1000.0


def one_row_per_station(job: Job, table: Located, year: int | None, account: Account) -> Located:
    """The table with one row for each station.

    A station that lacks the `year` stays, without a figure.
    """
    years = table.numbers("year")
    known = sorted({int(value) for value in years[~np.isnan(years)]})
    if year is not None and year not in known:
        remedy = (
            say("Choose one of {years}.", years=listing(known))
            if known
            else say("Leave the year out.")
        )
        raise InputError(
            Problem(say("There are no passengers for {year}.", year=year), remedy, table.name)
        )
    station = pd.Series(_station_of_row(table))
    table = _with_known_places(job, table, station)
    table, station = _without_sbbs_unplaced(job, table, station)
    passengers = np.nan_to_num(table.numbers("passengers_per_day"))
    account.leave_out(account.read - passengers.sum(), say("no position in SBB's file"))
    years = table.numbers("year")
    counted = pd.Series(~np.isnan(table.numbers("passengers_per_day")))
    rows = pd.DataFrame({"station": station, "year": np.nan_to_num(years)})
    # The latest year that has a figure, if any has.
    usable = counted | ~counted.groupby(station).transform("any")
    wanted = year or rows["year"].where(usable).groupby(station).transform("max")
    chosen = (rows["year"] == wanted).to_numpy()
    near = job.railway.concerns(table.xy, RING_RADII_M[-1])
    account.leave_out(passengers[~chosen].sum(), balance.OTHER_YEARS)
    lacking = (~station.isin(station[chosen]) & ~station.duplicated()).to_numpy()
    if known:
        job.inform(
            "passenger_year",
            say("The passengers are those of {year}.", year=year or known[-1]),
            table.name,
        )
        if (older := chosen & near & (years != (year or known[-1]))).any():
            job.assume(
                "older_passengers",
                say(
                    "These stations lack {year} and have their latest year: {stations}.",
                    year=known[-1],
                    stations=listing(table.labels[older]),
                ),
                table.name,
            )
    rows = rows.assign(passengers=table.numbers("passengers_per_day"), xy=table.xy.sum(axis=1))
    repeated = chosen & rows.duplicated().to_numpy()
    chosen = chosen & ~repeated
    account.leave_out(passengers[repeated].sum(), balance.REPEATED)
    several = chosen & rows.where(pd.Series(chosen), axis=0).duplicated("station").to_numpy()
    if names := listing(table.labels[repeated & near]):
        job.inform(
            "repeated_stations",
            say("The repeated rows of these stations count once: {stations}.", stations=names),
            table.name,
        )
    if names := listing(table.labels[several & near]):
        job.assume(
            "stations_added",
            say(
                "These stations have rows that differ, and are added up: {stations}.",
                stations=names,
            ),
            table.name,
        )
    figures = table.frame["passengers_per_day"].mask(lacking)
    return replace(table, frame=table.frame.assign(passengers_per_day=figures)).take(
        chosen | lacking
    )


def _with_known_places(job: Job, table: Located, station: "pd.Series[int]") -> Located:
    """Fills in the stations' missing positions.

    A row without a position has that of the station's other rows, or of its operating point.
    """
    geometries = table.geometries.copy()
    placed = ~shapely.is_missing(geometries)
    known = dict(zip(station[placed], geometries[placed], strict=True))
    for row in np.flatnonzero(~placed & np.isnan(table.numbers("km"))):
        keys = (table.texts(column)[row] for column in ("uic", "code", "name"))
        places = [xy for key in keys if key and (xy := job.places.find(key)) is not None]
        geometries[row] = known.get(station[row], shapely.Point(places[0]) if places else None)
    return replace(table, geometries=geometries)


def _without_sbbs_unplaced(
    job: Job, table: Located, station: "pd.Series[int]"
) -> tuple[Located, "pd.Series[int]"]:
    """Leaves out the stations that have no position in SBB's file.

    It lacks those of a few small or foreign stations, wherever the lines are.
    """
    unplaced = shapely.is_missing(table.geometries) & np.isnan(table.numbers("km"))
    from_sbb = fold(table.headers["passengers_per_day"]).startswith("dtv")
    if not from_sbb or not 0 < unplaced.mean() < _FEW_UNPLACED:
        return table, station
    doubtful = unplaced & ~_abroad_and_far(job, table)
    if doubtful.any():
        text = say(
            "These stations have no position, and are taken to lie far from the lines: {stations}.",
            stations=listing(table.labels[doubtful]),
        )
        job.assume("stations_without_position", text, table.name)
    return table.take(~unplaced), station[~unplaced].reset_index(drop=True)


def _abroad_and_far(job: Job, table: Located) -> Bools:
    """Whether each station is abroad while the lines are well inland.

    SBB gives "Ausland" as the canton of a station abroad, which no line well inland passes.
    """
    cantons = table.unused.filter(regex="(?i)^kt").astype("str")
    abroad = cantons.eq("Ausland").any(axis=1).to_numpy(dtype=bool)  # not for people
    lines = job.railway.xy[job.railway.inside]
    return abroad & bool(abroad.any() and inland_m(lines).min() > _WELL_INLAND_M)


def _station_of_row(table: Located) -> Ints:
    """The number of each row's station.

    Rows that share a number, code, name or place are one station, whatever else they lack. A name
    that several places have joins nothing.
    """
    size, km = len(table.rows), table.numbers("km")
    names = np.array([fold(text) for text in table.texts("name")], dtype=object)
    places = pd.DataFrame(table.xy).groupby(names)
    spread_m = np.hypot(*(places.transform("max") - places.transform("min")).to_numpy().T)
    keys = [
        [fold(text) for text in table.texts("uic")],
        np.where(spread_m > _NAMESAKES_APART_M, "", names),
        [code_key(text) for text in table.texts("code")],
        shapely.to_wkt(table.geometries, rounding_precision=0),
        np.where(np.isnan(km), "", table.texts("line") + " " + km.astype(str)),
    ]
    rows = pd.Series(range(size))
    firsts = [
        rows.groupby(pd.Series(key, dtype="str").replace("", None)).transform("min").fillna(rows)
        for key in keys
    ]
    pairs = np.tile(rows, len(keys)), np.concatenate(firsts).astype(np.intp)
    same = coo_array((np.ones(len(pairs[0])), pairs), shape=(size, size))
    return np.asarray(connected_components(same, directed=False)[1], dtype=np.intp)

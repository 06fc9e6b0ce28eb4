"""The columns and rules from which the raw tables of `prepare` are made."""

from dataclasses import replace

import numpy as np
import pandas as pd

from railrisk.core.text import say
from railrisk.tables import Column, Findings
from railrisk.tables.schemas.common import numbers_or_empty
from railrisk.tables.schemas.network import ENVIRONMENT_COLUMNS, LINE_COLUMNS, PERSONNEL_COLUMNS

MOST = 1e10
# No Swiss line comes near these; larger figures are metres.
_MOST_KM, LONGEST_TUNNEL_KM = 1000, 60


def alias_list(text: str) -> tuple[str, ...]:
    return tuple(alias.strip() for alias in text.split(","))


def text_column(name: str, label: str, help: str = "", *, aliases: str) -> Column:
    return Column(name, "text", label, help=help, aliases=alias_list(aliases))


def number_column(name: str, label: str, unit: str, help: str = "", *, aliases: str) -> Column:
    return Column(name, "number", label, unit, help, maximum=MOST, aliases=alias_list(aliases))


def _km(name: str, label: str, aliases: str) -> Column:
    return replace(
        number_column(name, label, "km", aliases=aliases), minimum=-_MOST_KM, maximum=_MOST_KM
    )


def required(column: Column) -> Column:
    return replace(column, required=True)


def with_aliases(column: Column, aliases: str) -> Column:
    return replace(column, aliases=column.aliases + alias_list(aliases))


LINE = text_column(
    "line",
    say("Line number"),
    aliases=(  # not for people
        "Linie, Liniennummer, Linien-Nr, linienr, DfA-Linie, DfA, Ligne, Linea, line_number, "
        "line_no"
    ),
)
# Not for the trains, whose Strecke_Nummer is a route of SBB's statistics and no line.
NUMBERED_LINE = with_aliases(
    LINE,
    aliases="Strecke Nr, Streckennummer, STRNR, numéro de ligne",  # not for people
)
KM = _km(
    "km",
    say("Kilometre"),
    aliases=(  # not for people
        "km_go, Kilometrierung, Kilometer, DfA-km, kilomètre, pk, Kilometry of the operating point"
    ),
)
KM_FROM = _km(
    "km_from",
    say("From kilometre"),
    aliases=(  # not for people
        "km_start, km von, von km, km Anfang, km_agm_von, from_km, start_km, km début, km de, "
        "de km, Kilometer von, von Kilometer, from kilometre, kilomètre début, km da, da km"
    ),
)
KM_TO = _km(
    "km_to",
    say("To kilometre"),
    aliases=(  # not for people
        "km_end, km bis, bis km, km Ende, km_agm_bis, to_km, end_km, km fin, km à, à km, "
        "Kilometer bis, bis Kilometer, to kilometre, kilomètre fin"
    ),
)
_FROM = text_column(
    "from_point",
    say("From operating point"),
    say("Its code or name; in place of line and km."),
    aliases=(  # not for people
        "BP_Von_Abschnitt, bp_von, bp_from, from, von, de, from_station, Abschnitt_von"
    ),
)
_TO = text_column(
    "to_point",
    say("To operating point"),
    aliases=(  # not for people
        "BP_Bis_Abschnitt, bp_bis, bp_to, to, bis, à, to_station, Abschnitt_bis"
    ),
)
SECTION = (NUMBERED_LINE, KM_FROM, KM_TO, _FROM, _TO)
YEAR = replace(
    number_column(
        "year",
        say("Year"),
        "",
        aliases="Jahr_Annee_Anno, Jahr, Bezugsjahr, Berichtsjahr, Année, Anno, ERHJAHR",
    ),
    minimum=1900,
    maximum=2200,
)
NAME = text_column(
    "name",
    say("Name"),
    aliases="Bezeichnung, Nom, Désignation",  # not for people
)
STATION_NAME = text_column(
    "name",
    say("Station"),
    aliases=(  # not for people
        "Bahnhof_Gare_Stazione, Bahnhof_Haltestelle, Name Haltestelle (2), Name Haltestelle, "
        "Haltestellen Name, bezeichnung_offiziell, bezeichnung_bps, bps_name, station, Bahnhof, "
        "Haltestelle, Betriebspunkt, Gare, Nom, stop name, Name of the operating point"
    ),
)
CODE = text_column(
    "code",
    say("Abbreviation"),
    aliases=(  # not for people
        "Code_Codice, Abkuerzung Bahnhof, abkurzung_bpk, bps, Abkürzung, Abréviation, "
        "station abbreviation, Abbreviation of the operating point"
    ),
)
UIC = text_column("uic", say("UIC number"), aliases="BPUIC, OPUIC")
PERMITTED_SPEED = replace(
    number_column(
        "permitted_speed_kmh",
        say("Permitted freight speed"),
        "km/h",
        say("The 2023 edition takes 80 % of it."),
        aliases=(  # not for people
            "permitted_speed, vmax, Höchstgeschwindigkeit, vitesse maximale, maxspeed"
        ),
    ),
    maximum=1000,
)

# The network's own columns, which lines, a table of attributes or a fill may give outright.
GIVEN_COLUMNS = tuple(
    replace(column, required=False, default=None)
    for column in (*LINE_COLUMNS, *PERSONNEL_COLUMNS, *ENVIRONMENT_COLUMNS)
    if column in PERSONNEL_COLUMNS + ENVIRONMENT_COLUMNS
    or column.name
    in (
        "track_type",
        "switch_class",
        "speed_kmh",
        "hfo_factor",
        "tonnes_incomplete",
        "illustrative",
    )
)
TRACK_COLUMNS = (
    replace(
        number_column(
            "tracks",
            say("Number of tracks"),
            "",
            aliases=(  # not for people
                "Gleise, Anzahl Gleise, Spuren, Voies, AnzahlStreckengleise, Anzahl Spuren"
            ),
        ),
        minimum=1,
    ),
    PERMITTED_SPEED,
)


def in_pairs(frame: pd.DataFrame, findings: Findings) -> None:
    for first, second in (("km_from", "km_to"), ("from_point", "to_point")):
        given = frame.reindex(columns=[first, second]).notna()
        half = given[first] != given[second]
        findings.refuse_rows(half, (first, second), say("Only one is given."), say("Give both."))


def start_with_end(frame: pd.DataFrame, findings: Findings) -> None:
    lone = np.isnan(numbers_or_empty(frame, "km_from")) & ~np.isnan(
        numbers_or_empty(frame, "km_to")
    )
    findings.refuse_rows(
        lone, "km_from", say("Only the last kilometre is given."), say("Give the start too.")
    )


def all_years_or_none(frame: pd.DataFrame, findings: Findings) -> None:
    years = numbers_or_empty(frame, "year")
    if not np.isnan(years).all():
        findings.refuse_rows(
            np.isnan(years), "year", say("No year is given."), say("Give one in every row.")
        )


def all_months_or_none(frame: pd.DataFrame, findings: Findings) -> None:
    """A figure for all months would be averaged with the others, where it must be added."""
    if "month" in frame and frame["month"].notna().any():
        missing = frame["month"].isna().to_numpy()
        findings.refuse_rows(
            missing, "month", say("No month is given."), say("Give one in every row.")
        )


def one_count(frame: pd.DataFrame, findings: Findings) -> None:
    names = ["trains_per_year", "trains_per_day"]
    given = frame.reindex(columns=names).notna().any(axis=1)
    if given.any():
        findings.refuse_rows(
            ~given, "", say("The row has no number of trains."), say("Fill it in.")
        )
    elif len(frame) and not findings.refused(*names).any():
        remedy = say("Add and fill at least one of {columns}.", columns=", ".join(names))
        findings.refuse("", say("No column gives the number of trains."), remedy)


def some_passengers(frame: pd.DataFrame, findings: Findings) -> None:
    """Refuses a table without any passengers. Gaps pass, as SBB lists stations without a figure."""
    name = "passengers_per_day"
    if np.isnan(numbers_or_empty(frame, name)).all() and not findings.refused(name).any():
        remedy = say("Add and fill the column {column}.", column=name)
        findings.refuse("", say("No column gives the passengers."), remedy)


def tunnel_lengths(frame: pd.DataFrame, findings: Findings) -> None:
    span = np.abs(numbers_or_empty(frame, "km_to") - numbers_or_empty(frame, "km_from"))
    message = say("The tunnel would be more than {km} km long.", km=LONGEST_TUNNEL_KM)
    findings.refuse_rows(span > LONGEST_TUNNEL_KM, "km_to", message, say("Give km, not metres."))

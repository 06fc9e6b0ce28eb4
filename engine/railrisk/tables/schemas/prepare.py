"""The raw tables that `prepare` reads.

Aliases are the headers of the SBB and statistics office exports of several years. Where a file has
several of them, the one listed first is taken.
"""

from dataclasses import replace

from railrisk.core.text import say
from railrisk.tables import Column, Schema
from railrisk.tables.schemas.common import MARK_COLUMNS
from railrisk.tables.schemas.network import NETWORK
from railrisk.tables.schemas.prepare_columns import (
    CODE,
    GIVEN_COLUMNS,
    KM,
    KM_FROM,
    KM_TO,
    LINE,
    LONGEST_TUNNEL_KM,
    MOST,
    NAME,
    NUMBERED_LINE,
    PERMITTED_SPEED,
    SECTION,
    STATION_NAME,
    TRACK_COLUMNS,
    UIC,
    YEAR,
    alias_list,
    all_months_or_none,
    all_years_or_none,
    in_pairs,
    number_column,
    one_count,
    required,
    some_passengers,
    start_with_end,
    text_column,
    tunnel_lengths,
    with_aliases,
)

# Named so that the network's German and French headers apply.
LINES = Schema(
    "network",
    (
        NUMBERED_LINE,
        text_column(
            "name",
            say("Name of the line"),
            aliases="Linien Text, Linienname, liniename, linename, Line (2)",  # not for people
        ),
        # SBB's export has them in metres, which the drawn length reveals.
        *(replace(km, minimum=-MOST, maximum=MOST) for km in (KM_FROM, KM_TO)),
        text_column(
            "status",
            say("Status"),
            say("Disused and abandoned lines are left out."),
            aliases="type",  # not for people
        ),
        *TRACK_COLUMNS,
        *GIVEN_COLUMNS,
        *MARK_COLUMNS,
    ),
    (start_with_end,),
)
OPERATING_POINTS = Schema(
    "operating_points", (required(NUMBERED_LINE), required(KM), CODE, STATION_NAME)
)
STATIONS = Schema(
    "stations",
    (
        (
            number_column(
                "passengers_per_day",
                say("Passengers"),
                say("per day"),
                say("Boarding and alighting together, mean over all days of the week."),
                aliases=(  # not for people
                    "DTV_TJM_TGM, DTV, TJM, TGM, passengers, daily_passengers, Passagiere, "
                    "Reisende, "
                    "Ein- und Aussteigende, voyageurs"
                ),
            )
        ),
        *(STATION_NAME, CODE, UIC, YEAR, LINE, KM),
    ),
    (all_years_or_none, some_passengers),
)
PLATFORMS = Schema(
    "platforms",
    (
        *(STATION_NAME, CODE, UIC),
        text_column(
            "kind",
            say("Kind"),
            say("Service platforms (Dienstperron) are left out."),
            aliases="Perrontyp, p_typ",  # not for people
        ),
    ),
)
TRAINS = Schema(
    "trains",
    (
        number_column(
            "trains_per_year",
            say("Trains"),
            say("per year"),
            aliases=(  # not for people
                "Anzahl_Zuege, Anzahl Züge, Züge pro Jahr, nombre de trains, trains par an"
            ),
        ),
        number_column(
            "trains_per_day",
            say("Trains"),
            say("per day"),
            say("In place of the trains per year."),
            aliases=(  # not for people
                "passenger_trains_per_day, Züge pro Tag, Reisezüge pro Tag, trains par jour, "
                "DTV_P_Bezugsmonat"
            ),
        ),
        number_column(
            "gross_t",
            say("Gross tonnes"),
            say("t/year"),
            say("Those of the freight trains are kept in the network."),
            aliases="Gesamtbelastung_Bruttotonnen, Bruttotonnen, tonnes brutes",  # not for people
        ),
        Column(
            "traffic",
            "word",
            say("Kind of traffic"),
            help=say("Only passenger trains count."),
            choices=("passenger", "freight"),
            aliases=alias_list(  # not for people
                "Geschaeftscode, Verkehrsart, Zugart, trafic, type de trafic"
            ),
            synonyms={  # not for people
                **dict.fromkeys(alias_list("personenverkehr, voyageurs, pv"), "passenger"),
                **dict.fromkeys(
                    alias_list("gueterverkehr, güterverkehr, marchandises, gv"), "freight"
                ),
            },
        ),
        text_column(
            "direction",
            say("Direction"),
            say("Directions are added."),
            aliases="In_Richtung, Richtung, Sens",
        ),
        text_column(
            "month",
            say("Month"),
            say("Such as 2024-01. The trains per day of several months are averaged."),
            aliases="Bezugsmonat, Bezugsmonat_Vorjahresmonat, Monat, Mois, Mese",  # not for people
        ),
        *(YEAR, LINE, *SECTION[1:]),
    ),
    (in_pairs, all_years_or_none, one_count, all_months_or_none),
)
GOODS = Schema(
    "goods",
    (
        required(
            text_column(
                "un_number",
                say("UN number"),
                aliases="un, UN-Nummer, UN-Nr, numéro ONU, no ONU, ONU",  # not for people
            )
        ),
        required(
            number_column(
                "tonnes",
                say("Net tonnes"),
                say("t/year"),
                say("Rows of the same section and year are added, such as the two directions."),
                aliases=(  # not for people
                    "net_tonnes, tonnes_per_year, Nettotonnen, Tonnen, Tonnage, Menge, "
                    "tonnes nettes"
                ),
            )
        ),
        number_column(
            "wagon_load_t",
            say("Load per wagon"),
            "t",
            say("Rows under 10 t do not count."),
            aliases=(  # not for people
                "tonnes_per_wagon, Tonnen pro Wagen, Ladung, tonnes par wagon"
            ),
        ),
        text_column(
            "direction",
            say("Direction"),
            aliases="Richtung, Sens",  # not for people
        ),
        text_column(
            "substance",
            say("Substance"),
            say("Not used."),
            aliases="name, Bezeichnung, Stoff, Nom, matière",
        ),
        *(YEAR, with_aliases(NUMBERED_LINE, aliases="stretch, Strecke, tronçon"), *SECTION[1:]),
    ),
    (in_pairs, all_years_or_none),
)
TUNNELS = Schema(
    "tunnels",
    (
        with_aliases(
            NAME,
            aliases="Tunnelname",  # not for people
        ),
        replace(
            number_column(
                "length_m",
                say("Length"),
                "m",
                say("Of a tunnel that is given by the point in its middle."),
                aliases=(  # not for people
                    "Länge, Länge m, Tunnellänge, lange_bahntunnel, longueur, length"
                ),
            ),
            maximum=LONGEST_TUNNEL_KM * 1000,
        ),
        Column(
            "open_line",
            "flag",
            say("In the open"),
            help=say(
                "For a layer of all tracks, drawn true to within 30 m. An open track is assessed "
                "even where a tunnel runs beside or below it."
            ),
        ),
        *(KM, *SECTION),
    ),
    (in_pairs, tunnel_lengths),
)
SWITCHES = Schema(
    "switches",
    (
        Column(
            "main_track",
            "flag",
            say("On a main track"),
            help=say("Others do not count. Without the column all do."),
            aliases=alias_list(  # not for people
                "Hauptgleis, voie principale"
            ),
        ),
        *(NAME, NUMBERED_LINE, KM),
    ),
)
DETECTORS = Schema("detectors", (NAME, NUMBERED_LINE, KM))
SPEEDS = Schema(
    "speeds",
    (
        required(
            with_aliases(PERMITTED_SPEED, aliases="speed_kmh, speed, Geschwindigkeit, Vitesse")
        ),
        *(KM, *SECTION),
    ),
    (in_pairs,),
)
ATTRIBUTES = Schema(
    "network",
    (NAME, *SECTION, *TRACK_COLUMNS, *GIVEN_COLUMNS, *MARK_COLUMNS),
    (in_pairs,),
)
BOUNDARIES = Schema(
    "boundaries",
    (
        text_column(
            "municipality",
            say("Municipality"),
            aliases="Gemeindename, GMDNAME, Gemeinde, commune, comune, name, nom",  # not for people
        ),
        text_column(
            "canton",
            say("Canton"),
            say("Its two letters, its number or its name."),
            aliases=(  # not for people
                "kantonsnummer, KANTONSNUM, KTNR, KTKZ, Kantonskürzel, Kanton, cantone"
            ),
        ),
        number_column(
            "bfs_number",
            say("Number of the municipality"),
            "",
            say("It also shows the canton."),
            aliases="bfs_nummer, bfs_nr, GMDNR, GMDE, no OFS",  # not for people
        ),
        text_column("kind", say("Kind"), aliases="objektart"),
    ),
)

_PEOPLE = Column("people", "number", "", say("persons"), required=True, maximum=MOST)
_STATISTIC = text_column(
    "key", say("Name of the statistic"), say("Checked, where a file has it."), aliases="variable"
)
RESIDENTS = Schema(
    "residents",
    (
        replace(
            _PEOPLE,
            name="residents",
            label=say("Residents"),
            help=say("STATPOP's BTOT, B22BTOT, BBTOT and so on are recognised."),
            aliases=alias_list(  # not for people
                "BTOT, population, Einwohner, Anwohner, Bevölkerung, habitants, résidents, "
                "inhabitants, pop, people, persons, Personen, value, count"
            ),
        ),
        *(YEAR, _STATISTIC),
    ),
    (all_years_or_none,),
)
JOBS = Schema(
    "jobs",
    (
        replace(
            _PEOPLE,
            name="jobs",
            label=say("Jobs"),
            unit=say("full-time equivalents"),
            help=say("STATENT's B08VZAT, B1508VZAT and so on are recognised."),
            aliases=alias_list(  # not for people
                "BVZAT, fte, VZÄ, VZA, Vollzeitäquivalente, EPT, Arbeitsplätze, emplois, "
                "BEMPT, Beschäftigte, people, persons, Personen, value, count"
            ),
        ),
        *(YEAR, _STATISTIC),
    ),
    (all_years_or_none,),
)

# A network that may still lack what a screening needs.
PREPARED = replace(NETWORK, columns=tuple(replace(c, required=False) for c in NETWORK.columns))

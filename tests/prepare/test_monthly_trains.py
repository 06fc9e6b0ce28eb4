"""Daily figures of several months are averaged. The headers are those of SBB's monthly file."""

import pandas as pd
import pytest

from railrisk import InputError, prepare_network
from tests.prepare.drawing import line, prepare, straight
from tests.support import CASES, codes

CASE = CASES / "monthly-trains-added-up"


def trains_of(prepared):
    return prepared.network["passenger_trains_per_day"].unique().tolist()


def test_twelve_months_of_150_a_day_are_150_a_day():
    assert trains_of(prepare_network(CASE / "lines.geojson", trains=CASE / "trains.csv")) == [150]


def sbb_row(month, passenger, start=0, end=2000, route="A – C"):
    return {
        "Strecke_Bezeichnung": route,
        "bezugsmonat_vorjahresmonat": f"{month} :: {int(month[:4]) - 1}{month[4:]}",
        "Abschnitt_von": f"At {start}",
        "Abschnitt_bis": f"At {end}",
        "DTV_Bezugsmonat": passenger + 30,
        "DTV_Vorjahresmonat": 999,
        "DTV_P_Bezugsmonat": passenger,
        "DTV_P_Vorjahresmonat": 999,
        "DTV_G_Bezugsmonat": 30,
        "verbindung": line((start, 0), (end, 0))["geometry"].wkt,
    }


def test_sbbs_file_with_a_section_on_two_routes_that_is_split_in_february():
    rows = [
        sbb_row("2015-06", 900),
        sbb_row("2024-01", 100),
        sbb_row("2024-01", 100, route="Region"),
        sbb_row("2024-02", 140, end=1000),
        sbb_row("2024-02", 160, start=1000),
    ]
    assert trains_of(prepare(straight(), trains=rows)) == [120, 130]


def test_counts_of_whole_months_are_added():
    rows = [{"line": "100", "Monat": month, "Anzahl Züge": 3650} for month in range(1, 13)]
    assert trains_of(prepare(straight(), trains=rows)) == [120]


def test_daily_figures_that_only_an_unknown_column_tells_apart_give_a_warning():
    rows = pd.DataFrame({"line": "100", "Quartal": [1, 2, 3, 4], "trains_per_day": 150})
    assert "daily_figures_added" in codes(prepare(straight(), trains=rows), "warning")
    assert "daily_figures_added" not in codes(prepare(straight(), trains=rows[:2]))


def test_a_row_without_its_month_is_refused():
    rows = pd.DataFrame({"line": "100", "month": ["2024-01", None], "trains_per_day": 150})
    with pytest.raises(InputError, match="No month is given"):
        prepare(straight(), trains=rows)

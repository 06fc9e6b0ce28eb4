"""Cantons and municipalities."""

import pandas as pd
import pytest
import shapely

from railrisk.core.errors import InputError
from railrisk.prepare.boundaries import read_boundaries, with_boundaries
from tests.prepare.drawing import EAST, NORTH, point, prepare, straight
from tests.support import shared_file


def area(start, stop, name, number, canton, kind="Gemeindegebiet"):
    shape = shapely.box(EAST + start, NORTH - 500, EAST + stop, NORTH + 500)
    about = {"objektart": kind, "name": name, "bfs_nummer": number, "kantonsnummer": canton}
    return {"geometry": shape, **about}


AREAS = [
    area(0, 1300, "Buchs (ZH)", 83, 1),
    area(1300, 2000, "Zürichsee (ZH)", 9051, 1, "Kantonsgebiet"),
    area(2000, 4000, "Buchs (AG)", 4003, 19),
    area(4000, 5000, "Vaduz", 7001, None),
]


def test_any_table_of_places_gets_canton_and_municipality():
    places = pd.DataFrame([point(x) for x in (100, 1500, 2500, 4500, 9000)], index=list("abcde"))
    places.loc["f"] = None
    found = with_boundaries(places, read_boundaries(pd.DataFrame(AREAS))).fillna({"canton": ""})
    assert found["canton"].tolist() == ["ZH", "ZH", "AG", "", "", ""]
    assert found["municipality"].dropna().to_dict() == {
        "a": "Buchs (ZH)",
        "c": "Buchs (AG)",
        "d": "Vaduz",
    }


def test_the_numbers_of_the_municipalities_show_their_cantons():
    people = pd.read_csv(shared_file("open-data/population/STATPOP2022_GMDE.csv"), sep=";")
    layer = pd.DataFrame({"GMDE": people["GMDE"], "geometry": AREAS[0]["geometry"]})
    by_canton = people["B22BTOT"].groupby(read_boundaries(layer).areas["canton"]).sum()
    assert len(by_canton) == 26 and "" not in by_canton
    assert by_canton.index[by_canton > 1e6].tolist() == ["BE", "ZH"]


@pytest.mark.parametrize(
    ("text", "key"), [("zh", "ZH"), ("Argovie", "AG"), ("83", "83"), ("buchs ag", "4003")]
)
def test_a_region_is_found_by_its_key_or_name(text, key):
    assert read_boundaries(pd.DataFrame(AREAS)).find(text).key == key


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"region": "Buchs", "boundaries": AREAS}, r"Buchs \(AG\) or Buchs \(ZH\)"),
        ({"region": "Vadutz", "boundaries": AREAS}, "Did you mean Vaduz"),
        ({"region": "ZH"}, "without the boundaries"),
        ({"boundaries": [{"geometry": AREAS[0]["geometry"]}]}, "No column names"),
    ],
)
def test_an_unclear_region_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        prepare(straight(), **options)


def test_a_prepared_network_names_its_cantons():
    network = prepare(straight(4000), boundaries=AREAS).network
    assert network.groupby("canton")["length_m"].sum().to_dict() == {"AG": 2000, "ZH": 2000}

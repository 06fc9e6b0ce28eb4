"""From a network without tonnes to its ratings, on both screening pages."""

import json
import re

import pandas as pd
import pytest

from railrisk import assess_personnel
from railrisk.core.coordinates import to_lon_lat
from railrisk.files import Upload
from railrisk.report.document import report_html
from railrisk.study.opening import open_study
from railrisk.study.storage import read_study, study_bytes
from tests.download.offers import EAST, NORTH
from tests.pages.test_way_in import AGREE, at_lenzburg
from tests.pages.visitor import visit
from tests.workshop.studies import line
from tests.workshop.test_capacity import assert_rated_at_the_edges, without_tonnes

RATE = "Use these tonnes"


def enter(app, **tonnes):
    for name, amount in tonnes.items():
        app.fill(f"{name.capitalize().replace('_', ' ')} (t/year)", amount)
    return app.click(RATE)


def two_lines(**cells):
    return without_tonnes(line("AABB", line=["1", "1", "2", "2"], **cells))


def test_a_place_shows_its_capacity_with_many_switches_and_with_none(publisher):
    app = at_lenzburg().click(AGREE).click("Download and assess")
    assert (
        "national mix of 2010 (645 : 88 : 7)" in app.text()
        and "If there are no switches" in app.text()
    )
    assert re.search(r"inputs at their worst \| [\d,]+\st \|", app.text())
    network, table = app.study.network.given, app.download_table("Capacity")
    assert table["mix_t_acceptable"].is_monotonic_increasing
    assert assert_rated_at_the_edges(network, table) == len(table) > 2
    fewer = table[["segment"]].join(table.filter(like="_no_switches"))
    fewer.columns = fewer.columns.str.removesuffix("_no_switches")
    assert assert_rated_at_the_edges(network.assign(switch_class="none"), fewer) == len(table)

    app.click("Mix of substances, as proportions").fill("Chlorine", 70)
    assert "assumes your mix" in app.text()
    mix = {"petrol": 645, "propane": 88, "chlorine": 70}
    assert assert_rated_at_the_edges(network, app.download_table("Capacity"), mix)
    told = app.go_to("Workshop").click("Headroom").text()
    assert "acceptable up to" in told and "assumes your mix" in told


def test_tonnes_go_to_the_chosen_line_alone_and_can_be_corrected():
    app = visit("personnel", open_study(two_lines()), segment="B")
    assert "fill in each substance" in enter(app, petrol=5e5).text()
    assert "petrol_t" not in app.study.network.given
    enter(app, petrol=5e5, propane=4e4, chlorine=0)
    by_hand = two_lines().assign(petrol_t=5e5, propane_t=4e4, chlorine_t=0)
    shown = app.tables()[0].set_index("segment")
    assert shown["ratio"]["B"] == pytest.approx(assess_personnel(by_hand).segments["ratio"][1])
    assert shown["rating"]["A"] == "No data: tonnes"

    app.click("Enter tonnes")
    assert "No tonnes are lacking" in enter(app, petrol=1e3, propane=0, chlorine=0).text()
    app.widget("Also replace the tonnes that these lines have").set_value(True)
    enter(app, petrol=1e3, propane=0, chlorine=0)
    report = report_html(read_study(Upload("saved.railrisk", study_bytes(app.study))))
    assert "Petrol 1,000 t" in report and "Petrol 500,000 t" not in report
    assert app.click("Capacity where tonnes are lacking").tables()[0]["segment"].tolist() == ["A"]


def test_lacking_people_give_no_plain_figure():
    app = visit("personnel", open_study(two_lines(population_reach_m=[100, 100, 900, 900])))
    shown = app.tables()[0].set_index("segment")["mix_t_acceptable"]
    assert shown["A"] == "unknown" and shown["B"].startswith("≤ ")
    assert "can be acceptable" in app.text() and "1 segment is unknown" in app.text()
    app = visit("personnel", open_study(two_lines(population_reach_m=100)))
    assert "2 segments is unknown" in app.text() and "Lowest" not in app.text()


def test_the_risk_to_water_leads_from_nothing_to_a_rating(publisher, tmp_path):
    app = at_lenzburg().click(AGREE).click("Download and assess").go_to("Environmental risk")
    assert not app.test.error and "cannot be rated yet" in app.text()
    enter(app, mineral_oil=1e6, epichlorohydrin=0, perchloroethylene=1e3)
    assert not app.test.error and "cannot be rated yet" in app.text()
    app.click("Assume gravel")
    assert "soil is assumed to be gravel" in app.text() and "cannot be rated yet" in app.text()
    app.click("Assume clay")
    assert set(app.study.network.frame["soil"]) == {"clay"} and "be gravel" not in app.text()

    ends = pd.DataFrame(to_lon_lat([EAST - 3000, EAST + 3000], [NORTH + 20] * 2)).T
    river = {"type": "LineString", "coordinates": ends.to_numpy().tolist()}
    features = [{"type": "Feature", "geometry": river, "properties": {}}]
    file = tmp_path / "river.geojson"
    file.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    app.click("Trace spill paths over your terrain").upload("Watercourses and lakes", file)
    app.widget("No terrain model: assume flat ground").set_value(True)
    app.click("Trace")
    assert "Risk to surface water: not assessed" not in app.text()
    assert app.download_table("Segments")["surface_ratio"].max() > 0
    assert "assumed to be silt" in app.click("Assume another soil").click("Assume silt").text()

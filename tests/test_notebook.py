"""What a script can do beside rating: draw, keep a study, and follow progress."""

import plotly.graph_objects as go
import pydeck as pdk
import pytest

import railrisk
from railrisk.api.progress import Progress, with_pair
from tests.workshop.studies import line
from tests.workshop.test_outline import geojson
from tests.workshop.test_project import NETWORK, PROJECT, SITE, people_rows


def test_a_result_gives_its_curve_with_the_bands_and_its_map():
    result = railrisk.assess_personnel(NETWORK)
    figure = result.figure("B")
    assert isinstance(figure, go.Figure) and sum(bool(own.fill) for own in figure.data) == 4
    assert (result.explain("B").point.damage,) in [
        own.x for own in figure.data if own.name == "Governing point"
    ]
    assert isinstance(result.map(), pdk.Deck) and "<html" in result.map().to_html(as_string=True)
    with pytest.raises(railrisk.InputError, match="no coordinates"):
        railrisk.assess_personnel(line(x=None, y=None)).map()
    water = railrisk.assess_environment(NETWORK)
    assert water.figure(indicator="ground").data and water.map("surface").layers
    with pytest.raises(railrisk.InputError, match="surface or ground"):
        water.figure()


def test_measures_give_their_curves():
    halved = {"kind": "tonnage", "name": "Half", "segments": ["A"], "change": "multiply"}
    halved |= {"amount": 0.5, "substances": ["petrol", "propane", "chlorine"]}
    result = railrisk.assess_measures(NETWORK, [halved])
    before, after = (own["frequency"] for _, own in result.curves("A").groupby("side", sort=False))
    assert after.tolist() == pytest.approx((before / 2).tolist())
    assert {"Without measures", "With measures"} <= {own.name for own in result.figure().data}


def test_a_study_is_opened_changed_saved_and_reported(tmp_path):
    (outline := tmp_path / "plot.geojson").write_bytes(geojson(SITE).content)
    first = railrisk.open_study(line())
    study = first.with_table("network", NETWORK).with_measure(PROJECT | {"residents": 1})
    study = study.with_measure(PROJECT | {"area": None}, outline=outline)
    study.with_comment("B", "Seen.").with_title_block(client="Town").save(tmp_path / "s.railrisk")
    study = railrisk.open_study(tmp_path / "s.railrisk")
    assert not first.measures and len(study.measures) == 1
    expected = people_rows(PROJECT)["ratio_after"].tolist()
    assert railrisk.assess_personnel(study).segments["ratio"].tolist() == pytest.approx(
        expected, 1e-3
    )
    assert study.project_risk("Quarter")["ratio_after"][0] == pytest.approx(expected[1], 1e-3)
    assert "Town" in study.without_measure("Quarter").report()
    study.report(tmp_path / "r.html", project="Quarter", language="de")
    assert "Seen." in (text := (tmp_path / "r.html").read_text("utf-8")) and 'lang="de"' in text
    with pytest.raises(railrisk.InputError, match="Use Quarter"):
        study.without_measure("Other")


def test_a_release_gives_its_deaths_within_their_band():
    release = railrisk.simulate_gas(preset="large_leak")
    network = line("A", residents_50=0, residents_250=0, extra_day_250=1000, extra_indoor_share=0)
    deaths = release.deaths(network, "A")
    assert deaths.mean == pytest.approx(1000 * release.rings["lethality_outdoor"][1])
    assert deaths.band[0] < deaths.mean < deaths.band[1]


def test_progress_takes_one_argument_or_the_pair_of_before():
    one, two = [], []
    for progress in (one.append, lambda done, total: two.append((done, total)), None):
        with_pair(progress, lambda done, total: Progress(done / total, "Tracing"))(1, 4)
    assert (one[0].share, one[0].step, two) == (0.25, "Tracing", [(1, 4)])

import hashlib
import math
import re
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from jinja2.ext import babel_extract

from railrisk import __version__
from railrisk.analysis.overview import overview_of
from railrisk.charts.curves import curve_figure
from railrisk.charts.style import MAIN, STATUS_COLOURS
from railrisk.core.languages import Language, speaking
from railrisk.core.resources import DATA_DIR
from railrisk.files import Upload, load_table
from railrisk.report import templates
from railrisk.report.curves import curve_svg
from railrisk.report.document import report_html
from railrisk.screening.criteria import Criteria
from railrisk.screening.curves import GoverningPoint
from railrisk.study.example import example_frame
from railrisk.study.measures import SpeedLimit
from railrisk.study.opening import open_study
from railrisk.tables.schemas.sites import SITES
from tests.study import studies
from tests.study.studies import HOSTILE, full_study, network_frame, plain_study
from tests.support import WORKED_EXAMPLE, run_cli


class Report(HTMLParser):
    """The text of each section, and every tag with its attributes."""

    def __init__(self, html):
        super().__init__()
        self.html, self.tags, self._texts, self._section = html, [], {}, "head"
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag in ("section", "header"):
            self._section = dict(attributes).get("id", tag)

    def handle_data(self, text):
        self._texts.setdefault(self._section, []).append(text)

    def __getitem__(self, section):
        return " ".join(" ".join(self._texts[section]).split())


@pytest.fixture(scope="module")
def full():
    return Report(report_html(full_study()))


def test_the_summary_says_what_sets_the_figures_apart(full):
    assert "Illustrative example" in full["header"] and "edition 2018" in full["header"]
    for said in (
        "Departs from the official method",
        "6 measures",
        "1 what-if value",
        "1 of 2 sites",
    ):
        assert said in full["summary"]


def test_it_has_measures_sites_and_comments(full):
    assert all(measure["name"] in full["measures"] for measure in studies.MEASURES)
    assert full["measures"].count("switched off") == 1
    assert "Total without measures" in full["measures"]
    assert full["road-rail"].index("Close road") < full["road-rail"].index("Far road")
    assert "Zählung prüfen. Deuxième ligne." in full["comments"]
    assert "S999 no segment of this network Its segment is gone." in full["comments"]


def test_it_has_every_changed_parameter_notice_and_checksum(full):
    for row in ("deaths_threshold 10 12", "water_table_shift_m 0 0.3", "f8_reading step linear"):
        assert row in full["parameters"]
    for result in overview_of(full_study()).result.indicators.values():
        for message in result.messages[2:]:
            section = {"warning": "summary", "assumption": "notices", "info": "inputs"}
            assert str(message) in full[section[message.level]]
    assert hashlib.sha256(studies.SITES_CSV.encode()).hexdigest() in full["inputs"]
    assert f"railrisk {__version__}" in full["inputs"]


def test_the_hot_spots_have_the_ratios_of_the_worked_example():
    report = Report(report_html(plain_study()))
    ground = studies.expected()["ground_ratio"]
    card = f"{ground.idxmax()} [^:]* Groundwater: Unacceptable, ratio {round(ground.max(), -1):g} "
    assert re.search(card, report["hot-spots"])
    assert report["list"].count("Groundwater") == (ground > 0.01).sum()
    assert "No parameter departs" in report["parameters"]
    assert "Illustrative" not in report.html


def test_karst_beside_a_well_is_warned_of_beside_the_verdict():
    study = plain_study(network_frame().assign(soil="karst", well_l_min="50000"))
    (warned,) = (m for m in overview_of(study).provenance.messages if "karst" in m.code)
    assert str(warned) in Report(report_html(study))["summary"]


def test_the_templates_are_extracted_and_translated():
    class Marking(Language):
        def gettext(self, message):
            return f"«{message}»"

    with (DATA_DIR / "report" / "summary.html").open("rb") as template:
        found = [text for _, _, text, _ in babel_extract(template, ("_", "gettext"), [], {})]
    assert "Summary" in found and any("marshalling yards" in str(text) for text in found)
    with speaking(Marking()):
        summary = Report(report_html(plain_study()))["summary"]
    assert all(f"«{text}" in summary for text in ("Summary", "The highest risk", "Groundwater"))


def test_a_long_list_says_that_it_is_cut(monkeypatch):
    monkeypatch.setattr(templates, "MOST_ROWS", 1)
    monkeypatch.setattr(templates, "_templates", templates._templates.__wrapped__)
    sites = Report(report_html(full_study()))["road-rail"]
    assert "These are the worst 1 of 2." in sites and "Far road" not in sites


def test_it_refers_to_nothing_outside_and_users_text_stays_text():
    frame = network_frame().assign(name=HOSTILE, line=HOSTILE)
    frame["segment"] = frame["segment"].replace("S000000", HOSTILE)
    sites = full_study().sites.given.assign(name=HOSTILE, segment=HOSTILE)
    study = replace(
        plain_study(Upload("<style>.csv", frame.to_csv(index=False).encode())),
        sites=load_table(sites, SITES),
        measures=(SpeedLimit(name=HOSTILE, segments=(HOSTILE,), speed_kmh=10),),
        comments={HOSTILE: HOSTILE},
    )
    report = Report(report_html(study))
    for section in ("hot-spots", "measures", "road-rail", "comments", "list"):
        assert HOSTILE in report[section]
    tags = [tag for tag, _ in report.tags]
    assert not {"img", "script"} & set(tags) and tags.count("style") == 1
    for _, attributes in report.tags:
        assert not {"src", "onerror"} & set(attributes)
        assert attributes.get("href", "#").startswith(("#", "data:"))
    assert "url(" not in report.html and "@import" not in report.html


PEOPLE = list(network_frame().filter(regex="^(residents|jobs|extra)_"))


@pytest.mark.parametrize(
    ("dropped", "section", "said"),
    [
        (["x", "y"], "map", "no map, because the network has no coordinates"),
        (studies.TONNES_FOR_PEOPLE, "summary", "Lowest capacity"),
        (PEOPLE, "summary", "The risk to people is not assessed"),
        (studies.TONNES_FOR_WATER, "summary", "surface water and groundwater is not assessed"),
        (["well_l_min"], "summary", "data on wells are lacking"),
        ([], "summary", "data on spill paths are lacking"),
        ([], "summary", "no sites"),
        (
            studies.TONNES_FOR_PEOPLE + studies.TONNES_FOR_WATER,
            "hot-spots",
            "No segment is assessed",
        ),
    ],
)
def test_it_says_what_is_not_assessed(dropped, section, said):
    study = plain_study(network_frame().drop(columns=dropped), paths=False)
    study = replace(study, measures=(SpeedLimit(name="a", segments=("S000000",), speed_kmh=10),))
    report = Report(report_html(study))
    assert said in report[section]
    assert not re.search(r"\bnan\b", report.html)


@pytest.mark.parametrize("rows", [1, 24])
@pytest.mark.parametrize("track_type", ["open", "tunnel"])
def test_the_smallest_networks_get_a_map(rows, track_type):
    frame = network_frame().head(rows).assign(track_type=track_type)
    report = Report(report_html(plain_study(frame, paths=False)))
    assert "north is up" in report["map"] and not re.search(r"\b(nan|inf)\b", report.html)


def test_the_map_has_north_up_and_the_colours_of_the_ratings():
    frame = network_frame().head(2).assign(segment=["S", "N"], track_type=["tunnel", "open"])
    frame = frame.assign(x="2600000", y=["1200000", "1210000"], residents_250="1e7")
    tags = Report(report_html(plain_study(frame, paths=False))).tags
    down = {a["stroke"]: float(a["d"].split()[1]) for _, a in tags if a.get("class") == "track"}
    assert down[STATUS_COLOURS["unacceptable"]] < down[STATUS_COLOURS["outside"]]


def test_a_curve_is_drawn_where_its_axes_say():
    curves = pd.DataFrame({"substance": "all", "deaths": [10.0, 100.0], "frequency": [1e-6, 1e-8]})
    criteria = Criteria("deaths", 10, 1e-5, 2, 10)
    figure = curve_figure(curves, criteria, GoverningPoint(100, 1e-8, 0.1))
    svg = ElementTree.fromstring(curve_svg(figure, "Curve"))
    labels = {text.text: text.attrib for text in svg.iter("text")}
    x = {n: float(labels[n]["x"]) for n in ("1", "10", "100")}
    y = {n: float(labels[n]["y"]) - 3.5 for n in ("10⁻⁶", "10⁻⁸")}
    (total,) = (path for path in svg.iter("path") if path.get("stroke") == MAIN)
    corners = np.array(total.get("d")[1:].split(), dtype=float).reshape(-1, 2)
    steps = [("1", "10⁻⁶"), ("10", "10⁻⁶"), ("10", "10⁻⁸"), ("100", "10⁻⁸")]
    assert corners[:4] == pytest.approx(np.array([(x[n], y[f]) for n, f in steps]), abs=0.4)
    ring = next(svg.iter("circle")).attrib
    assert math.dist((float(ring["cx"]), float(ring["cy"])), (x["100"], y["10⁻⁸"])) < 0.3


def test_the_command_takes_a_study(tmp_path):
    run = run_cli("report", studies.FORMAT_1, "--out", tmp_path / "report.html")
    assert run.status == 0 and "with measures" in run.stdout
    assert "Überbauung" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_command_takes_tables_and_parameters(tmp_path):
    (tmp_path / "sites.csv").write_text(studies.SITES_CSV)
    (tmp_path / "wells.csv").write_text(studies.WELLS_CSV)
    run = run_cli(
        *("report", WORKED_EXAMPLE / "network.csv", "--paths", WORKED_EXAMPLE / "paths.csv"),
        *("--sites", tmp_path / "sites.csv", "--wells", tmp_path / "wells.csv"),
        *("--edition=2014", "--set=deaths_threshold=20", "--out", tmp_path / "report.html"),
    )
    assert run.status == 0
    report = Report((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "edition 2014" in report["header"] and "deaths_threshold 10 20" in report["parameters"]
    assert report["inputs"].count(".csv") == 4


@pytest.mark.parametrize(
    ("network", "said"),
    [
        (network_frame().head(3), "paths.csv, row"),
        (network_frame()[["id", "track_type", "switch_class"]], "No column gives tonnes"),
    ],
)
def test_the_command_refuses_bad_input_and_writes_nothing(tmp_path, network, said):
    network.to_csv(tmp_path / "network.csv", index=False)
    paths, out = WORKED_EXAMPLE / "paths.csv", tmp_path / "report.html"
    run = run_cli("report", tmp_path / "network.csv", "--paths", paths, "--out", out)
    assert run.status == 2 and said in run.stderr
    assert not out.exists()


def test_the_command_never_overwrites_its_input(tmp_path):
    study = tmp_path / "work.railrisk"
    study.write_bytes(studies.FORMAT_1.read_bytes())
    assert run_cli("report", study, "--out", study).status == 2
    assert study.read_bytes() == studies.FORMAT_1.read_bytes()


def test_the_example_carries_its_credit_and_other_illustrative_data_do_not(full):
    rows = example_frame("network").head(20)
    assert "GeoNames" in Report(report_html(open_study(rows)))["inputs"]
    assert "Towns and their populations" not in full.html

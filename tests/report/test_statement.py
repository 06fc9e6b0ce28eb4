import html
import re
from dataclasses import replace

import pytest

from railrisk.analysis.headroom import segment_headroom
from railrisk.analysis.uncertainty import segment_uncertainty
from railrisk.files import Upload
from railrisk.report.document import report_html, statement_html
from railrisk.study.storage import read_study, study_bytes
from tests.support import run_cli
from tests.workshop.studies import line, study_of
from tests.workshop.test_outline import geojson
from tests.workshop.test_project import NETWORK, PROJECT, SITE, people_rows

MARKUP = "<script>x</script> {{ 1 }}"


def words(document):
    return html.unescape(re.sub(r"<[^>]+>", "", document))


def test_the_statement_counts_the_project_once_and_its_name_stays_text():
    ratio = people_rows(PROJECT)["ratio_after"].max()
    study = study_of(NETWORK, PROJECT | {"name": MARKUP})
    # An equal project, as a cache hands it out.
    document = statement_html(study, study.measures[0].model_copy())
    assert "<script" not in document
    assert MARKUP in words(document)
    assert f"ratio {ratio:.2g}”" in words(document)
    assert "changes to the data as given" not in document


def test_the_statement_names_sliders_and_other_measures():
    slow = {"kind": "speed_limit", "name": "Slow", "segments": ["B"], "speed_kmh": 40}
    study = study_of(NETWORK, slow, PROJECT, parameters={"population_factor": 0.5})
    text = words(statement_html(study, study.measures[1]))
    assert "both include these measures: Slow." in text
    assert "Population: 0.5" in text


def test_the_report_ends_with_the_enabled_projects():
    off = PROJECT | {"name": "Off", "enabled": False}
    assert report_html(study_of(NETWORK, PROJECT, off)).count('<section class="statement">') == 1


def test_the_command_writes_one_statement(tmp_path):
    file, out = tmp_path / "study.railrisk", tmp_path / "statement.html"
    file.write_bytes(study_bytes(study_of(NETWORK, PROJECT)))
    refused = run_cli("report", file, "--project", "Other", "--out", out)
    assert refused.status == 2
    assert "It has: Quarter." in refused.stderr
    assert run_cli("report", file, "--project", "Quarter", "--out", out).status == 0
    assert "The project worsens the rating" in out.read_text()


def test_a_hot_spot_has_its_headroom_and_band_unless_data_are_lacking():
    study = study_of(line("AAA"))
    text = words(report_html(study))
    assert segment_headroom(study, "A").sentences()[0] in text
    assert segment_uncertainty(study, "A").sentence in text
    assert "Band of uncertainty" in text
    lacking = words(report_html(study_of(line("AAA", tonnes_incomplete=True))))
    assert "No headroom can be given" in lacking
    assert "Band of uncertainty" not in lacking


def test_the_five_parts_have_the_authors_words_as_text():
    notes = {
        "reference_people": 400,
        "reference_source": MARKUP + "1",
        "future": {"year": 2040, "tonnes_percent": 20},
        "precautions": [{"kind": "facade", "comment": MARKUP + "2"}],
        "conclusion": MARKUP + "3",
        "title_block": {"title": MARKUP + "4", "client": MARKUP + "5", "date": "1.2.2026"},
    }
    study = study_of(NETWORK, PROJECT | {"use": "school", "notes": notes})
    study = read_study(Upload("s", study_bytes(replace(study, comments={"B": MARKUP + "6"}))))
    document = statement_html(study, study.measures[0])
    body = words(document.partition('<div class="annex">')[0].partition("<body>")[2])
    order = [MARKUP + "4", MARKUP + "5", "1.2.2026", "80 % of the plot", "is a sensitive use"]
    order += [MARKUP + "1", "Future state, 2040", "not a permitted", *(MARKUP + n for n in "236")]
    assert sorted(order, key=body.index) == order
    assert "<script" not in document and "SHA-256" not in body
    assert not re.search(r"\bnan\b|not acceptable", document)


@pytest.mark.parametrize(
    "network",
    [
        line(track_type="tunnel"),
        line("A"),
        line(petrol_t=float("nan"), propane_t=None, chlorine_t=None),
        line(petrol_t=0, propane_t=0, chlorine_t=0),
        line("A" * 70),
    ],
)
def test_odd_networks_get_a_report(network):
    study = study_of(network, PROJECT)
    assert not re.search(r"\b(nan|inf|None)\b", statement_html(study, study.measures[0]))


def test_the_project_command_writes_the_report_or_the_study(tmp_path):
    NETWORK.to_csv(network := tmp_path / "network.csv", index=False)
    (outline := tmp_path / "plot.geojson").write_bytes(geojson(SITE).content)
    (notes := tmp_path / "n.toml").write_text('conclusion = "Fine."\n[title_block]\nversion = 1.0')
    own, saved = ("--outline", outline, "--name", "Quarter"), tmp_path / "s.railrisk"
    run = run_cli("project", network, *own, "--jobs=9", "--notes", notes, "--out", saved)
    assert run.status == 0, run.stderr
    more = ("--jobs=0", "--residents=900", "--use=hospital", "--out", tmp_path / "r.html")
    run = run_cli("project", saved, *own, *more)
    assert f"ratio {people_rows(PROJECT)['ratio_after'].max():.2g}”" in run.stdout
    assert "sensitive use" in run.stdout and "Fine." in (tmp_path / "r.html").read_text("utf-8")
    for wrong, said in (("--use=x", "care_home"), ("--residents=-1", "at least 0")):
        run = run_cli("project", network, *own, "--jobs=1", wrong, "--out", tmp_path / "no.html")
        assert run.status == 2 and said in run.stderr
    assert run_cli("project", network, *own, "--jobs=1", "--out", tmp_path / "no.pdf").status == 2
    assert not list(tmp_path.glob("no.*"))

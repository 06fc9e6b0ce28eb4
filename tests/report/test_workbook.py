"""LibreOffice recalculates the workbooks, and must come to the engine's ratios."""

import io
import shutil
import subprocess
from dataclasses import replace
from itertools import product

import numpy as np
import openpyxl
import pandas as pd
import pytest

from railrisk import InputError
from railrisk.files import load_table
from railrisk.report.workbook.segment import segment_workbook
from railrisk.study.opening import open_study
from railrisk.study.results.screening import indicator_result
from railrisk.tables.schemas.paths import PATHS
from tests.pages.visitor import visit
from tests.screening.test_ranges import complete_tables
from tests.support import WORKED_EXAMPLE, missing, run_cli

NAME = '=HYPERLINK("page.html","x")'
CASES = list(product(("deaths", "surface", "ground"), (2014, 2018, 2023)))
CHANGES = {
    "deaths": {"chlorine_t": 7e4, "residents_250": 5200, "track_type": "station", "access": None},
    "surface": {"mineral_oil_t": 3e6, "release_sides": "left", "river_m": 900, "lake": "yes"},
    "ground": {"epichlorohydrin_t": 4e5, "water_table_m": 0.4, "well_l_min": 31_000},
}
ON_THE_LINE = {"speed_kmh": 65, "switch_class": "many", "length_m": 33, "hfo_factor": None}
PARAMETERS = {"speed_limit_kmh": 70, "population_factor": 1.5, "intervention_factor": 0.5}


def network():
    frame = complete_tables()["network"].astype({"lake": object})
    frame.loc[frame.index % 6 == 2, "track_type"] = "tunnel"
    # Some take the waters downstream from their paths.
    frame.loc[frame.index % 3 == 1, ["brook_m", "stream_m", "river_m", "lake"]] = None
    return frame.assign(well_l_min=np.resize([9000.0, 2000, 40_000], len(frame)), name=NAME)


def rated(frame, indicator, edition, parameters=None):
    study = open_study(frame, edition=edition, parameters=parameters)
    paths = load_table(complete_tables()["paths"], PATHS)
    return indicator_result(replace(study, paths=paths), indicator)


def edited(content, cells, parameters):
    book = openpyxl.load_workbook(io.BytesIO(content))
    headers = [cell.value for cell in book["inputs"][1]]
    for name, value in cells.items():
        book["inputs"].cell(2, headers.index(name) + 1).value = value
    for name, cell, *_ in book["parameters"].iter_rows():
        cell.value = parameters.get(name.value, cell.value)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    """By name: the recalculated workbook, and the engine's ratio."""
    if not shutil.which("soffice"):
        missing("LibreOffice")
    folder, rng, expected = tmp_path_factory.mktemp("workbooks"), np.random.default_rng(26), {}
    for indicator, edition in CASES:
        frame, name = network(), f"{indicator}-{edition}"
        before = rated(frame, indicator, edition)
        segment = rng.choice(before.segments.query("ratio > 0")["segment"])
        content = segment_workbook(before, segment)
        (folder / f"{name}.xlsx").write_bytes(content)
        expected[name] = before.row(segment)["ratio"]

        cells = CHANGES[indicator] | ON_THE_LINE
        frame.loc[frame.index[frame["segment"] == segment][0], list(cells)] = list(cells.values())
        (folder / f"{name}-changed.xlsx").write_bytes(edited(content, cells, PARAMETERS))
        after = rated(frame, indicator, edition, PARAMETERS)
        expected[f"{name}-changed"] = after.row(segment)["ratio"]
    first_soil = frame.query("segment == @segment")["soil"].iloc[0]
    other_soil = "silt" if first_soil == "clay" else "clay"
    (folder / "soil.xlsx").write_bytes(edited(content, {"soil": other_soil}, {}))
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    files = sorted(file.name for file in folder.glob("*.xlsx"))
    convert = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "done"]
    subprocess.run([*convert, *files], cwd=folder, check=True, capture_output=True)
    return folder / "done", expected


def ratio_in(file):
    book = openpyxl.load_workbook(file, read_only=True, data_only=True)
    ((sheet, cell),) = book.defined_names["ratio"].destinations
    return book[sheet][cell.replace("$", "")].value


def test_libreoffice_agrees_with_the_engine(recalculated):
    folder, expected = recalculated
    found = {name: ratio_in(folder / f"{name}.xlsx") for name in expected}
    assert found == pytest.approx(expected, rel=1e-9, abs=0)
    for indicator, edition in CASES:
        assert expected[f"{indicator}-{edition}"] != expected[f"{indicator}-{edition}-changed"]
    # The masses cannot follow another soil, and no wrong number may come of it.
    assert ratio_in(folder / "soil.xlsx") == "#N/A"


def test_users_text_stays_text_and_unknown_cells_stay_empty():
    frame = network().assign(id=lambda rows: "=1+" + rows["id"], chlorine_t=None)
    people = indicator_result(open_study(frame), "deaths")
    book = openpyxl.load_workbook(io.BytesIO(segment_workbook(people, "s1")))
    inputs = pd.DataFrame(list(book["inputs"].values)[1:], columns=next(book["inputs"].values))
    assert inputs["id"].tolist() == ["=1+e3", "=1+e4", "=1+e5"]
    assert inputs["chlorine_t"].isna().all()
    assert book["inputs"]["A2"].data_type == book["result"]["A1"].data_type == "s"
    assert NAME in book["result"]["A1"].value
    assert any("At worst" in str(cell.value) for cell in book["result"]["A"])


def test_a_tunnel_has_no_workbook():
    people = indicator_result(open_study(network().assign(track_type="tunnel")), "deaths")
    with pytest.raises(InputError, match="tunnels or yards"):
        segment_workbook(people, "s1")


def test_the_command(tmp_path):
    command = ["explain", WORKED_EXAMPLE / "network.csv", "--out", tmp_path / "s.xlsx"]
    water = ["--risk", "ground", "--paths", WORKED_EXAMPLE / "paths.csv"]
    run = run_cli(*command, "--segment", "S000001", *water)
    assert run.status == 0 and "S000001: Risk to groundwater: " in run.stdout
    assert "well_l_min" in pd.read_excel(tmp_path / "s.xlsx", "inputs")
    assert "There is no segment 'X'" in run_cli(*command, "--segment", "X").stderr


def test_the_page_offers_it():
    content = visit("personnel").download("This segment as a workbook with formulas")
    assert "ratio" in openpyxl.load_workbook(io.BytesIO(content), read_only=True).defined_names

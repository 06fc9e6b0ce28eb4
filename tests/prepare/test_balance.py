"""What goes into a preparation comes out of it: placed, left out by a rule, or not placed."""

import json

import pandas as pd
import pytest

from railrisk import assess_environment, prepare_network
from railrisk.prepare.balance import balance_table
from railrisk.study.opening import open_study
from tests.prepare.drawing import point, prepare, straight
from tests.prepare.lenzburg import LENZBURG, public_paths
from tests.support import CASES, codes, run_cli

AMOUNTS = ["read", "placed", "left_out", "not_placed"]


def amounts(balance):
    return dict(
        zip(balance["quantity"], balance[AMOUNTS].to_numpy().round(6).tolist(), strict=True)
    )


def test_each_row_is_accounted_for():
    def good(number, tonnes, line="100", year=2022, load=50):
        cells = (number, tonnes, line, year, load)
        return dict(
            zip(("un_number", "tonnes", "line", "year", "wagon_load_t"), cells, strict=True)
        )

    def train(count, line="100", traffic="passenger"):
        return {"line": line, "trains_per_day": count, "traffic": traffic}

    closed = straight(500, 900, "300", status="disused")
    prepared = prepare(
        *(straight(), straight(1000, 10, "200"), closed),
        goods=[
            *(good(1203, 10_000), good(1203, 2000, year=2010), good(1203, 300, load=5)),
            *(good(1017, 40, line="0100"), good(9999, 5)),
        ],
        trains=[train(100), train(20, traffic="freight"), train(3, line="0100")],
        residents=[point(55, 13, residents=900), point(9017, residents=80), {"residents": 7}],
        stations=[
            point(1000, name="A", passengers_per_day=5000, year=2022),
            point(1000, name="A", passengers_per_day=400, year=2018),
            point(50_000, name="B", passengers_per_day=30, year=2022),
            {"name": "C", "passengers_per_day": 2, "year": 2022},
        ],
    )
    assert amounts(prepared.balance) == {
        "track": [3.5, 2, 1.5, 0],
        "tonnes": [12_345, 10_000, 2300, 45],
        "trains": [123, 100, 20, 3],
        "residents": [987, 900, 80, 7],
        "passengers": [5432, 5000, 430, 2],
    }
    assert "wagons under 10 t: 300" in prepared.balance["reasons"][1]


def test_the_balance_of_the_public_files_adds_up():
    prepared = prepare_network(**public_paths(), bbox=LENZBURG)
    balance = prepared.balance.set_index("quantity")
    assert list(balance.index) == ["track", "trains", "residents", "jobs", "passengers"]
    assert list(balance[AMOUNTS[1:]].sum(axis=1)) == pytest.approx(list(balance["read"]))
    km = prepared.network["length_m"].sum() / 1000
    assert balance["placed"]["track"] == pytest.approx(km, abs=1e-3)
    cells = json.loads(public_paths("residents")["residents"].read_bytes())["features"]
    assert "geometry_unusable" in codes(prepared, "info")
    assert balance["read"]["residents"] == sum(int(cell["properties"]["value"]) for cell in cells)


def test_each_well_is_accounted_for():
    wells = pd.DataFrame(
        [("counts", 100, 6000), ("small", 100, 10), ("far", 30_000, 6000), ("unknown", 100, None)],
        columns=["id", "y", "rate_l_min"],
    )
    wells = wells.assign(x=2_640_000, y=wells["y"] + 1_235_000)
    result = assess_environment(CASES / "truncated-service-answer/network.csv", wells=wells)
    assert amounts(balance_table(result.messages)) == {"wells": [4, 1, 2, 1]}


def test_the_command_prints_it_and_the_record_and_the_study_keep_it(tmp_path):
    files, out = CASES / "goods-stray-year", tmp_path / "town.railrisk"
    run = run_cli(
        "prepare", "--lines", files / "lines.csv", "--goods", files / "good.csv", "--out", out
    )
    assert "Dangerous goods (t/year) 443,000 443,000 0 0" in " ".join(run.stdout.split())
    record = json.loads(out.with_suffix(".run.json").read_text())
    assert [record["balance"][1][name] for name in AMOUNTS] == [443_000, 443_000, 0, 0]
    kept = amounts(balance_table(open_study(out).network.messages))
    assert kept == {"track": [4, 4, 0, 0], "tonnes": [443_000, 443_000, 0, 0]}

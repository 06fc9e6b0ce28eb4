"""`railrisk gas`: its files, notices and refusals."""

import json

import pandas as pd
import pytest

from railrisk.api.gas import simulate_gas
from railrisk.core.errors import InputError
from railrisk.gas.presets import presets
from tests.gas.releases import LEAK, leak
from tests.support import run_cli

HOLE = {"rate_kg_s": None, "duration_s": None, "hole_mm": 100}


def run(folder, **changes):
    given = {name: value for name, value in (LEAK | changes).items() if value is not None}
    flags = [
        part for name, value in given.items() for part in ("--" + name.replace("_", "-"), value)
    ]
    return run_cli("gas", *flags, "--out", folder)


def test_the_command_writes_what_the_function_returns(tmp_path):
    done = run(tmp_path, distances_m="200,100", history_at_m=300)
    assert done.status == 0
    assert "Chlorine: 24 t in 10 min, at 40 kg/s." in done.stdout
    assert "averaging_s = 600 s" in done.stderr
    result = leak(distances_m=[200, 100])
    for name in ("distances", "thresholds", "probits", "rings"):
        written = pd.read_csv(tmp_path / f"{name}.csv")
        pd.testing.assert_frame_equal(written, getattr(result, name), check_dtype=False)
    assert pd.read_csv(tmp_path / "history.csv")["outdoor_ppm"].max() > 1000


def test_run_json_repeats_the_run(tmp_path):
    run(tmp_path, **HOLE, gas="ammonia", pressure_kpa=90)
    record = json.loads((tmp_path / "run.json").read_text(encoding="utf-8"))
    assert not record["departs_from_official_method"]
    again = simulate_gas(**record["release"])
    assert again.source == record["source"]
    written = pd.read_csv(tmp_path / "distances.csv")
    pd.testing.assert_frame_equal(written, again.distances, check_dtype=False)


def test_a_plain_gas_has_concentrations_but_no_lethality(tmp_path):
    done = run(tmp_path, molar_mass_g_mol=57.8)
    table = pd.read_csv(tmp_path / "distances.csv")
    assert (table["concentration_ppm"] > 0).all()
    assert table["lethality_outdoor"].isna().all()
    assert "lethality is left empty" in done.stderr


@pytest.mark.parametrize("name", presets())
def test_every_preset_runs_and_takes_other_flags(name):
    result = simulate_gas(preset=name, gas="sulphur dioxide", temperature_c=25)
    assert result.inputs["wind_m_s"] == presets()[name].release["wind_m_s"]
    assert (result.inputs["gas"], result.inputs["probit"]) == ("sulphur_dioxide", "purple_book")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"wind_m_s": 0}, "does not cover still air"),
        ({"wind_m_s": "nan"}, "not a number"),
        ({"wind_m_s": None}, "Wind speed (wind_m_s) is missing"),
        ({"rate_kg_s": -1}, "outside the model's range"),
        ({"duration_s": "inf"}, "outside the model's range"),
        ({"duration_s": None}, "not described in full"),
        ({"roughness_m": 10}, "from 1e-05 to 3 m"),
        ({"roughness_m": 2, "wind_height_m": 2}, "among the obstacles"),
        ({"stability": "G"}, "one of A, B, C, D, E, F"),
        ({"exposure_min": 10}, "Never under 15 minutes"),
        ({"temperature_c": -36}, "not liquefied under pressure"),
        ({"gas": "sulphur_dioxide", "temperature_c": -12}, "boils at -10.0 °C"),
        ({"gas": "hydrogen_chloride", "tank_temperature_c": 53}, "critical temperature is 51.5"),
        ({"gas": "phosgene"}, "one of chlorine"),
        ({"gas": "plain"}, "needs a molar mass"),
        ({"gas": "chlorine", "molar_mass_g_mol": 50}, "no other gas takes one"),
        ({"gas": "ammonia", "probit": "adcs"}, "Use purple_book"),
        ({"hole_mm": 50}, "described twice"),
        ({"fill_pct": 50}, "would have no effect"),
        (HOLE | {"hole_mm": 3000}, "wider than the tank"),
        (HOLE | {"hole_mm": 900, "tank_diameter_m": 0.8}, "wider than the tank"),
        (HOLE | {"hole_height_m": 2.2}, "above the liquid"),
        (HOLE | {"phase": "vapour"}, "only for a liquefied gas"),
        ({"distances_m": "100,0"}, "cannot be '0'"),
        ({"distances_m": "100;200"}, "cannot be '100;200'"),
        ({"history_at_m": 1e6}, "outside the model's range"),
        ({"crosswind_m": 50}, "--history-at-m"),
        ({"preset": "bhopal"}, "no preset"),
    ],
)
def test_bad_input_is_refused_with_a_reason_and_no_files(tmp_path, changes, words):
    done = run(tmp_path / "out", **changes)
    assert done.status == 2
    assert words in done.stderr
    assert not (tmp_path / "out").exists()


def test_every_fault_is_named_at_once():
    with pytest.raises(InputError, match="Try wind_m_s") as refusal:
        leak(wind_ms=3, rate_kg_s=0, stability="X")
    assert len(refusal.value.problems) == 3


@pytest.mark.parametrize(
    ("changes", "words", "is_warning"),
    [
        ({"gas": "ammonia", "phase": "vapour"}, "lighter than air from the source on", True),
        ({"gas": "ammonia"}, "dense only while", True),
        ({"gas": "sulphur_dioxide", "temperature_c": 0}, "rain out", True),
        ({"rate_kg_s": 0.5}, "stops being dense at about", False),
        ({"molar_mass_g_mol": 28.9}, "never dense", False),
        ({"roughness_m": 1}, "other models only", False),
        ({"wind_m_s": 0.8}, "so light a wind", False),
        ({"receptor_height_m": 10}, "so shallow", False),
        ({"rate_kg_s": 1000}, "more than a tank wagon", False),
        ({"distances_m": [11_000]}, "Beyond 10 km", False),
    ],
)
def test_the_limits_of_the_model_reach_the_user(changes, words, is_warning):
    result = leak(**changes)
    assert any(words in notice for notice in result.notices)
    assert any(words in warning for warning in result.warnings) == is_warning
    assert not any(words in notice for notice in leak(distances_m=[500]).notices)

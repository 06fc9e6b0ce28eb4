"""Adds invented surroundings to the example's network, and writes its paths and wells."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from railrisk.core.arrays import Floats
from railrisk.core.resources import DATA_DIR
from railrisk.tables.schemas.paths import DOWNSTREAM_COLUMNS

SEED = 2023
EXAMPLE = DATA_DIR / "example"
STEP_M = 25
WELLS = 170
# Towns whose section of the example runs along a shore.
LAKESIDE = {
    *("Lutry", "Cully", "Vevey", "Montreux", "Grandson", "Twann", "La Neuveville", "Sisikon"),
    *("Horgen", "Richterswil", "Walchwil", "Spiez", "Melide", "Quarten", "Flüelen"),
}


def main() -> None:
    random = np.random.default_rng(SEED)
    network = pd.read_parquet(EXAMPLE / "network.parquet")
    land = _landscape(network, random)
    wells = _wells(network, land, random)
    to_well_m = KDTree(wells[["x", "y"]]).query(network[["x", "y"]])[0]
    land["soil"] = land["soil"].mask(np.asarray(to_well_m) < 550, "gravel")
    columns = _network_columns(network, land, random)
    network = network.drop(columns=[*columns, "illustrative"], errors="ignore").assign(**columns)
    tables = {"network": network, "paths": _paths(network, land, random), "wells": wells}
    for name, table in tables.items():
        marked = table.assign(illustrative="yes")
        marked.to_parquet(EXAMPLE / f"{name}.parquet", index=False, compression="zstd")


def _landscape(network: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """The ground at each sub-element. `falls` is 1 where it falls to the left, -1 to the right."""
    count = len(network)

    def per_run(length: int, chances: dict[Any, float]) -> Any:
        drawn = random.choice(list(chances), count // length + 1, p=list(chances.values()))
        return np.repeat(drawn, length)[:count]

    kind = per_run(7, {"plain": 0.62, "hillside": 0.27, "valley": 0.07, "cutting": 0.04})
    on_shore = network["name"].isin(LAKESIDE) & per_run(6, {True: 0.5, False: 0.5})
    kind = np.where(on_shore, "shore", np.where(network["track_type"] == "station", "plain", kind))
    course = per_run(14, {"brook": 0.45, "stream": 0.35, "river": 0.2})
    flowing = ~on_shore.to_numpy()
    return pd.DataFrame(
        {
            "kind": np.where(flowing & (random.random(count) < 0.004), "bridge", kind),
            "falls": per_run(70, {1: 0.5, -1: 0.5}),
            "slope_deg": per_run(7, {4: 0.35, 7: 0.35, 12: 0.2, 22: 0.1}),
            "steps_to_water": per_run(4, {2: 0.3, 3: 0.3, 4: 0.2, 6: 0.2}),
            "soil": per_run(23, {"gravel": 0.46, "silt": 0.32, "clay": 0.14, "karst": 0.08}),
            "water_table_m": per_run(17, {3.0: 0.3, 6.0: 0.3, 12.0: 0.25, 25.0: 0.15}),
            "brook_m": per_run(14, {600.0: 0.5, 2200.0: 0.5}) * (flowing & (course == "brook")),
            "stream_m": per_run(28, {3000.0: 0.5, 9000.0: 0.5}) * (flowing & (course != "river")),
            "river_m": per_run(140, {8000.0: 0.3, 25000.0: 0.4, 70000.0: 0.3}) * flowing,
            "lake": np.where(per_run(140, {True: 0.6, False: 0.4}) | on_shore, "yes", "no"),
        }
    )


def _wells(network: pd.DataFrame, land: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Wells stand in gravel, and the large ones keep their distance from junctions."""
    gravel = (land["soil"] == "gravel").rolling(11, center=True).min() == 1
    suited = gravel & (network["track_type"] == "open") & (network["switch_class"] == "none")
    rows = np.sort(random.choice(np.flatnonzero(suited), WELLS, replace=False))
    line = network.iloc[rows]
    offset_m = random.uniform(60, 520, WELLS) * random.choice([-1, 1], WELLS)
    x, y = (line[["x", "y"]].to_numpy() + _to_left(line["bearing_deg"]) * offset_m[:, None]).T
    flows = ["to_well", "parallel", "to_rail", "unknown"]
    return pd.DataFrame(
        {
            "id": [f"W{number:03}" for number in range(1, WELLS + 1)],
            "name": [f"Invented well near {name}" for name in line["name"]],
            "x": x.round(),
            "y": y.round(),
            "rate_l_min": random.lognormal(np.log(1600), 0.9, WELLS).round(-2),
            "flow": random.choice(flows, WELLS, p=[0.35, 0.35, 0.15, 0.15]),
            "above_rail_m": random.normal(3, 14, WELLS).round(),
        }
    )


def _network_columns(
    network: pd.DataFrame, land: pd.DataFrame, random: np.random.Generator
) -> dict[str, Any]:
    petrol = network["petrol_t"]
    rebuilt = network.groupby("segment")["id"].transform(lambda _: random.random())
    station = network["track_type"] == "station"
    drainage = np.select(
        [station & (rebuilt < 0.08), station & (rebuilt < 0.4), rebuilt < 0.02],
        ["outfall", "retention", "infiltration"],
        "none",
    )
    return {
        "mineral_oil_t": (petrol * 0.9).round(-1),
        "epichlorohydrin_t": (petrol * 0.03 + network["chlorine_t"]).round(-1),
        "perchloroethylene_t": (petrol * 0.006).round(-1),
        "release_sides": np.where(land["kind"] == "cutting", "none", "both"),
        "drainage": drainage,
        "soil": land["soil"],
        "water_table_m": land["water_table_m"],
        # An outfall leads to water without a path, so its waters stand in the network.
        **{name: land[name].where(drainage == "outfall") for name in DOWNSTREAM_COLUMNS},
    }


def _paths(network: pd.DataFrame, land: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    places = network[["id", "x", "y", "bearing_deg"]].join(land)[network["track_type"] != "tunnel"]
    sides = pd.DataFrame({"position": ["centre", "left", "right"], "side": [0, 1, -1]})
    spills = places.merge(sides, how="cross")
    kind, downhill = spills["kind"], spills["side"] * spills["falls"]
    to_water = kind.isin(["valley", "shore"])
    steps = np.where(to_water, spills["steps_to_water"], random.integers(2, 5, len(spills)))
    spills["steps"] = np.where(to_water | (kind == "hillside"), steps - downhill, 1)
    spills["in_water"] = (kind == "bridge") & ((spills["side"] == 0) | (spills["brook_m"] == 0))
    spills["wet"] = to_water | spills["in_water"]

    rows = spills.loc[spills.index.repeat(spills["steps"])]
    path = rows.index.to_numpy()
    rows = rows.reset_index(drop=True)
    order = rows.groupby(path).cumcount() + 1
    is_first, is_last = order == 1, order == rows["steps"]
    rolling = rows["slope_deg"] * random.uniform(0.7, 1.3, len(rows))
    slope_deg = np.where(is_last & ~rows["wet"], random.uniform(0, 1.8, len(rows)), rolling)
    turn_deg = random.choice([-45, 0, 45], len(rows), p=[0.15, 0.7, 0.15]) * (order > 1)
    length_m = STEP_M / np.cos(np.radians(turn_deg)) * ~rows["in_water"]
    step = _to_left(rows["bearing_deg"] + turn_deg) * (length_m * rows["falls"]).to_numpy()[:, None]
    beside = _to_left(rows["bearing_deg"]) * STEP_M * rows[["side"]].to_numpy()
    stop = (
        rows[["x", "y"]].to_numpy() + beside + pd.DataFrame(step).groupby(path).cumsum().to_numpy()
    )
    arrives = is_last & rows["wet"]
    return pd.DataFrame(
        {
            "id": rows["id"],
            "position": rows["position"],
            "order": order,
            "length_m": length_m.round(1),
            "slope_deg": (slope_deg * ~rows["in_water"]).round(1),
            "soil": rows["soil"],
            "crosses_track": np.where(is_first & (rows["side"] == -rows["falls"]), "yes", "no"),
            "ends_in_water": np.where(arrives, "yes", "no"),
            "direct_share": rows["in_water"].astype(float).where(is_first),
            **{name: rows[name].where(arrives) for name in DOWNSTREAM_COLUMNS},
            "end": pd.Series(np.where(arrives, "water", "flat")).where(is_last),
            **dict(zip(("x_from", "y_from"), (stop - step).round().astype("int32").T, strict=True)),
            **dict(zip(("x_to", "y_to"), stop.round().astype("int32").T, strict=True)),
        }
    )


def _to_left(bearing_deg: "pd.Series[float]") -> Floats:
    bearing = np.radians(bearing_deg.to_numpy())
    return np.column_stack([-np.cos(bearing), np.sin(bearing)])


if __name__ == "__main__":
    main()

"""Writes the example's road-rail sites, beside the example's network."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd

from railrisk.core.resources import DATA_DIR
from railrisk.tables.schemas.sites import SITES


def main() -> None:
    network = pd.read_parquet(DATA_DIR / "example" / "network.parquet")
    text = Path(__file__).with_name("sites.toml").read_text("utf-8")
    sites = pd.DataFrame(tomllib.loads(text)["site"])
    open_air = network[network["track_type"] != "tunnel"]
    sections = [open_air[open_air["segment"] == segment] for segment in sites["beside"]]
    track = pd.DataFrame([rows.iloc[len(rows) // 2] for rows in sections], index=sites.index)
    across = np.radians(track["bearing_deg"] + 90)
    sites = sites.assign(
        id=[f"R{number:02}" for number in range(1, len(sites) + 1)],
        x=(track["x"] + sites["distance_m"] * np.sin(across)).round(),
        y=(track["y"] + sites["distance_m"] * np.cos(across)).round(),
        f14_g=1.0,
        f14_snf=1.0,
        illustrative="yes",
    )
    columns = [column.name for column in SITES.columns if column.name in sites]
    sites[columns].to_parquet(DATA_DIR / "example" / "sites.parquet", index=False)


if __name__ == "__main__":
    main()

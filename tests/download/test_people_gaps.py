"""Downloaded people that are missing, or end at the border, give no acceptable rating."""

from dataclasses import replace

import pandas as pd
import pytest

import railrisk
from railrisk.analysis.checklist import checklist_of
from railrisk.download.folder import DownloadedData
from railrisk.study.prepared import prepared_study
from tests.download.offers import EAST, NORTH, hectare_file

# Chlorine, since petrol does not reach the outer rings.
FILL = {"switch_class": "none", "petrol_t": 0, "propane_t": 0, "chlorine_t": 100}
FILL["passenger_trains_per_day"] = 0


def downloaded(folder, groups, east=EAST, north=NORTH):
    """200 m of line amid one person a hectare."""
    line = f"LINESTRING ({east} {north}, {east + 200} {north})"
    pd.DataFrame({"geometry": [line]}).to_csv(folder / "lines.csv", index=False)
    steps = range(-3000, 3300, 100)
    corners = [(east // 100 * 100 + x, north // 100 * 100 + y, 1) for x in steps for y in steps]
    for group in groups:
        (folder / f"{group}.csv").write_bytes(hectare_file(corners))
    return DownloadedData(None, {kind: folder / f"{kind}.csv" for kind in ("lines", *groups)})


def rating(data, **own):
    network = railrisk.prepare_network(folder=data, fill=FILL, **own).network
    return railrisk.assess_personnel(network).segments[["rating", "lacks"]].iloc[0].tolist()


@pytest.mark.parametrize(("present", "failed"), [("jobs", "residents"), ("residents", "jobs")])
def test_a_failed_set_is_not_nobody(tmp_path, present, failed):
    data = replace(downloaded(tmp_path, [present]), failed=(failed,))
    assert rating(data) == ["not_assessed", "jobs" if failed == "jobs" else "people"]
    assert rating(data, **{failed: data.files[present]}) == ["acceptable", ""]
    study = prepared_study(railrisk.prepare_network(folder=data, fill=FILL))
    assert checklist_of(study).sharpest.name == failed


@pytest.mark.parametrize(
    "place", [(2_730_000, 1_279_500), (2_685_000, 1_278_700)], ids=["Kreuzlingen", "Jestetten"]
)
def test_the_federal_statistics_end_at_the_border(tmp_path, place):
    data = downloaded(tmp_path, ["residents", "jobs"], *place)
    assert rating(data) == ["not_assessed", "people"]
    assert rating(data, residents=data.files["residents"], jobs=data.files["jobs"]) == [
        "acceptable",
        "",
    ]

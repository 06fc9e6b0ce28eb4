"""A town out of national files: the work that is spared changes nothing."""

import numpy as np
import pandas as pd
import pytest

from railrisk.api.prepare import prepare_network
from railrisk.prepare.lines import placing, segments
from tests.prepare.drawing import EAST, NORTH, line, point, prepare
from tests.prepare.lenzburg import LENZBURG, public_paths


def test_lenzburg_is_the_same_with_all_the_work_done(monkeypatch):
    files = public_paths("lines", "operating_points", "tunnels", "stations", "trains")
    early = prepare_network(**files, bbox=LENZBURG)
    monkeypatch.setattr(placing, "_APPROACH_M", np.inf)
    monkeypatch.setattr(segments, "SLACK_M", np.inf)
    late = prepare_network(**files, bbox=LENZBURG)
    pd.testing.assert_frame_equal(early.network, late.network)
    assert not [m for m in early.messages if m.level == "warning" and "Jestetten" in str(m)]


@pytest.mark.parametrize("west", [1000, 20_000, 38_500])
def test_line_and_km_do_not_depend_on_the_box(west):
    """Line 2 is the longer one only by what lies far beyond the box, as all the points may."""
    stops = [("1", 0, 0), ("1", 40_000, 40), ("2", 0, 100), ("2", 40_000, 140), ("2", 70_000, 170)]
    network = prepare(
        line((0, 0), (70_000, 0)),
        operating_points=[point(x, line=name, km=km) for name, x, km in stops],
        bbox=(EAST + west, NORTH - 100, EAST + west + 1000, NORTH + 100),
    ).network
    assert set(network["line"]) == {"2"}
    assert list(network["km"]) == pytest.approx(list(100 + (network["x"] - EAST) / 1000), abs=1e-3)

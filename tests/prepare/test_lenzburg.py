"""From the public files to a rating, with goods for only one line."""

import pandas as pd

from tests.prepare.lenzburg import LINE_WITH_GOODS, prepare_lenzburg, public_paths
from tests.support import run_cli


def test_the_lines_without_goods_lack_tonnes_and_are_not_assessed(tmp_path):
    path = prepare_lenzburg(tmp_path, **public_paths("trains"))
    run = run_cli("personnel", path, "--out", tmp_path / "results")
    assert run.status == 0, run.stderr
    network = pd.read_csv(path, dtype={"line": str})
    segments = pd.read_csv(tmp_path / "results" / "segments.csv").set_index("segment")
    has_goods = network["petrol_t"].notna().groupby(network["segment"]).any()
    own = segments.loc[network["segment"][network["line"] == LINE_WITH_GOODS].unique()]
    others = segments.loc[has_goods.index[~has_goods]]
    assert len(own) >= 3 and (own["ratio"] > 0).all() and "complete" in set(own["coverage"])
    assert len(others) >= 2 and set(others["rating"]) == {"not_assessed"}
    assert others["lacks"].str.contains("tonnes").all() and set(others["coverage"]) == {"none"}
    assert set(segments["coverage"][segments["rating"] == "acceptable"]) <= {"complete"}

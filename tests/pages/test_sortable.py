"""Tables that can be sorted keep their numbers, and show them with the reader's decimal sign."""

import pyarrow as pa
import pytest

from tests.pages.visitor import visit


def segment_table(code):
    app = visit("personnel", lang=code)
    return next(node for node in app.elements() if node.type == "dataframe")


def test_a_french_table_shows_a_decimal_comma():
    table = segment_table("fr")
    shown = pa.ipc.open_stream(table.proto.arrow_data.styler.display_values).read_pandas()
    whole, _, decimals = shown["ratio"].iloc[0].partition(",")
    assert float(f"{whole}.{decimals}") == pytest.approx(table.value["ratio"].iloc[0], rel=5e-3)
    # Streamlit would put a column's own format first.
    assert "%.3g" not in table.proto.columns


def test_a_german_table_is_left_to_streamlit():
    table = segment_table("de")
    assert not table.proto.arrow_data.styler.display_values and "%.3g" in table.proto.columns

"""Tables that can be sorted, with the reader's decimal sign."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from railrisk.core.formatting import EMPTY, rounded, value_words
from railrisk.core.languages import spoken

# Styling goes cell by cell, so a longer table would hold up each move of a slider.
_MOST_STYLED_ROWS = 1000
_DIGITS = re.compile(r"%\.(\d+)g")


def sortable_table(table: pd.DataFrame, column_config: Mapping[str, Any], **options: Any) -> None:
    """Shows `st.dataframe`. Its own formats know only the point, so pandas spells a comma."""
    config, shown = dict(column_config), table
    if spoken().decimal != "." and len(table) <= _MOST_STYLED_ROWS:
        spellers = {}
        for name in table.select_dtypes("float").columns:
            kind = own["type_config"] if isinstance(own := config.get(name), dict) else {}
            if (speller := _speller((kind or {}).get("format"))) is not None:
                spellers[name] = speller
                if kind:
                    config[name] = {**config[name], "type_config": {**kind, "format": None}}
        shown = table.style.format(spellers, na_rep=EMPTY)  # type: ignore[assignment, arg-type]
    st.dataframe(shown, column_config=config, hide_index=True, **options)


def _speller(form: str | None) -> Callable[[float], str] | None:
    """What spells a number of this format; None for one that Streamlit spells by the locale."""
    if form is None:
        return lambda value: str(value_words(round(value, 4)))
    if digits := _DIGITS.fullmatch(form):
        return lambda value: str(rounded(value, int(digits[1])))
    return partial(_printed, form) if form.startswith("%") else None


def _printed(form: str, value: float) -> str:
    return spoken().spell(form % value)

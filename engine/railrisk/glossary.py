"""The terms of the trade in `data/glossary.toml`."""

import pandas as pd

from railrisk.resources import load_toml

_HEADS = {"meaning": "Meaning", "de": "German", "fr": "French"}


def glossary() -> pd.DataFrame:
    """In alphabetical order."""
    terms = pd.DataFrame.from_dict(load_toml("glossary.toml"), orient="index")
    terms = terms[list(_HEADS)].sort_index(key=lambda index: index.str.lower())
    return terms.rename(columns=_HEADS).reset_index(names="Term")

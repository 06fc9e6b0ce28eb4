"""The terms of the trade in `data/glossary.toml`."""

import pandas as pd

from railrisk.core.resources import load_toml
from railrisk.core.text import Text, say, tr

_HEADS = {"meaning": say("Meaning"), "de": say("German"), "fr": say("French"), "it": say("Italian")}


def glossary() -> pd.DataFrame:
    """The glossary's terms in alphabetical order, explained in the reader's language."""
    terms = pd.DataFrame.from_dict(load_toml("glossary.toml"), orient="index")
    terms = terms[list(_HEADS)].sort_index(key=lambda index: index.str.lower())
    terms["meaning"] = [str(Text(meaning)) for meaning in terms["meaning"]]
    return terms.set_axis([str(head) for head in _HEADS.values()], axis=1).reset_index(
        names=tr("Term")
    )

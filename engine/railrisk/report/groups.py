"""The kilometres per rating of each line, canton and municipality."""

import pandas as pd

from railrisk.analysis.group_km import GROUP_LABELS, group_label, km_by_group, usual_groups
from railrisk.core.text import Text
from railrisk.screening.result import ScreeningResult
from railrisk.study.model import Study


def group_tables(study: Study, result: ScreeningResult) -> dict[Text, pd.DataFrame]:
    """The tables of km by group, by the worst of the ratings.

    A table with a single group is left out, since it would only repeat the summary.
    """
    tables = {name: km_by_group(result, name) for name in usual_groups(study.network)}
    return {
        GROUP_LABELS[name]: table.assign(group=[str(group_label(own)) for own in table["group"]])
        for name, table in tables.items()
        if len(table) > 1 and result.rated
    }

"""Where a file gives the traffic of only some of the lines that a sub-element stands for."""

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools
from railrisk.prepare.lines.job import Job
from railrisk.tables.schemas.network import ENVIRONMENT_SUBSTANCES, PERSONNEL_SUBSTANCES

TONNES = [f"{name}_t" for name in (*PERSONNEL_SUBSTANCES, *ENVIRONMENT_SUBSTANCES)]


def partly_covered(job: Job, cover: pd.DataFrame, yards: pd.Index) -> Bools:
    """Whether each sub-element has figures for only some of its merged lines.

    `cover` has element, line and, where the line is empty, the section that geometry placed. Such a
    section does not say which of the merged lines it means. Each stands for one numbered line. It
    also stands for tracks without a number, which may be the second track of its line, unless these
    have no figures wherever they run alone. Yards need no figures.
    """
    marks, size = job.railway.marks, len(job.railway)
    element = marks["element"].to_numpy()
    covered = np.bincount(cover["element"], minlength=size) > 0
    pairs = pd.MultiIndex.from_frame(marks[["element", "line"]])
    unnamed = ~pairs.isin(pd.MultiIndex.from_frame(cover[["element", "line"]])) & ~pairs.isin(yards)
    routes = np.zeros(size, dtype=np.intp)
    if len(placed := cover[cover["line"] == ""]):
        # The two directions of a section pass the same sub-elements, and are one route.
        route = placed.groupby("section")["element"].transform("mean")
        routes += (
            route.groupby(placed["element"]).nunique().reindex(range(size), fill_value=0).to_numpy()
        )
    alone = np.bincount(element)[element] == 1
    has_figures = pd.Series(covered[element[alone]]).groupby(marks["line"].to_numpy()[alone]).any()
    without = marks["line"].isin(has_figures.index[~has_figures]).to_numpy() | (
        routes[element] == 0
    )
    too_few = np.bincount(element, unnamed & marks["numbered"].to_numpy(), size) > routes
    return np.asarray(covered & (too_few | (np.bincount(element, unnamed & without, size) > 0)))

"""The variants of a building project side by side."""

import pandas as pd

from railrisk.analysis.project import OUT_OF_REACH, assess_project, variants_of
from railrisk.analysis.project_limits import project_limits
from railrisk.core.formatting import EMPTY
from railrisk.core.text import joined, tr
from railrisk.study.building_project import BuildingProject
from railrisk.study.model import Study
from railrisk.study.project_notes import USES


def variant_table(study: Study, project: BuildingProject) -> pd.DataFrame:
    """The project's variants in words, with a column for each."""
    columns = {variant.name: _column(study, variant) for variant in variants_of(study, project)}
    rows = dict.fromkeys(name for column in columns.values() for name in column)
    return pd.DataFrame(columns, index=pd.Index(list(rows))).fillna(EMPTY)


def _column(study: Study, variant: BuildingProject) -> dict[str, str]:
    found = assess_project(study, variant)
    cells = {
        tr("Number of people"): str(variant.action()),
        tr("Use"): str(USES[variant.use]) if variant.use else EMPTY,
        tr("Finding"): str(OUT_OF_REACH.text if found is None else found.finding),
    }
    if found is None:
        return cells
    cells[tr("Distance from the track")] = tr("{metres:,.0f} m", metres=found.distance_m)
    limits = project_limits(found)
    cells |= {str(one.name): str(one.value) for one in limits.answers}
    if open_points := str(joined([*found.gaps, limits.condition])):
        cells[tr("Open points")] = open_points
    return cells

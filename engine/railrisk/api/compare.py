"""This screening against an earlier one."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from railrisk.analysis.periods import result as plain
from railrisk.analysis.periods.comparing import compare_with_earlier
from railrisk.api.drawing import curve_chart, recast
from railrisk.files import TableSource, load_table
from railrisk.files.well_files import load_wells
from railrisk.screening.criteria import Indicator
from railrisk.study.earlier import open_screening, with_earlier
from railrisk.study.model import Study
from railrisk.study.opening import NetworkSource, open_study
from railrisk.study.regions import with_regions
from railrisk.tables.schemas.paths import PATHS

if TYPE_CHECKING:
    import plotly.graph_objects as go


class NetworkComparison(plain.NetworkComparison):
    def figure(self, segment: str, indicator: Indicator = "deaths") -> "go.Figure":
        """The curves of a segment of the new network, over that of its ground in the earlier."""
        risk = self._risk(indicator)
        ground = risk.ground if risk.had(segment) else None
        return curve_chart(risk.new, segment, ground, names=risk.names)


def compare_networks(
    old: NetworkSource,
    new: NetworkSource,
    *,
    old_paths: TableSource | None = None,
    old_wells: TableSource | None = None,
    paths: TableSource | None = None,
    wells: TableSource | None = None,
    old_edition: int | None = None,
    edition: int | None = None,
    parameters: Mapping[str, object] | None = None,
    group_by: str | None = None,
    boundaries: TableSource | None = None,
) -> NetworkComparison:
    """What has changed from the `old` screening to the `new` one, where, and why.

    Each is a network or a saved study. Track is matched by position, or by line and kilometre.
    Each keeps its own edition: that of the study, or the one that the table was prepared for.
    `edition` sets one for both, and `old_edition` wins over it. `parameters` apply to both.
    With `group_by`, `groups` has the kilometres for each value of that column. `boundaries` gives
    the canton and the municipality where they are lacking. Raises `InputError`.
    """
    study = study_with_earlier(
        screening_of(old, old_paths, old_wells, boundaries, edition),
        screening_of(new, paths, wells, boundaries, edition),
        old_edition,
        edition,
        parameters,
    )
    return comparison_of(study, group_by)


def screening_of(
    network: NetworkSource,
    paths: TableSource | None,
    wells: TableSource | None,
    boundaries: TableSource | None,
    edition_if_none: int | None,
) -> Study:
    study = with_regions(open_screening(network, edition_if_none), boundaries)
    return replace(
        study,
        paths=study.paths if paths is None else load_table(paths, PATHS),
        wells=study.wells if wells is None else load_wells(wells),
    )


def study_with_earlier(
    old: Study,
    new: Study,
    old_edition: int | None,
    edition: int | None,
    parameters: Mapping[str, object] | None,
) -> Study:
    study = with_earlier(
        open_study(new, edition=edition, parameters=parameters),
        open_study(old, edition=old_edition, parameters=parameters),
    )
    return replace(study, same_edition=edition is not None and old_edition is None)


def comparison_of(study: Study, group_by: str | None) -> NetworkComparison:
    found = recast(compare_with_earlier(study, keep=False), NetworkComparison)
    return found if group_by is None else replace(found, groups=found.by_group(group_by))

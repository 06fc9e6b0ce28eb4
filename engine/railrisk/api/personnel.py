"""Risk to people."""

from collections.abc import Mapping

from railrisk.analysis.groups import with_groups
from railrisk.api.drawing import Drawable, recast
from railrisk.files import TableSource
from railrisk.personnel import result as plain
from railrisk.study.blanks import with_blanks_assumed_zero
from railrisk.study.opening import NetworkSource, open_study
from railrisk.study.regions import with_regions
from railrisk.study.results.personnel import assess_once
from railrisk.tables.schemas.network import PERSONNEL_NETWORK


class PersonnelResult(plain.PersonnelResult, Drawable):
    """The risk to people, with the indicator `deaths`. Its tables are in the order of the input."""


def assess_personnel(
    network: NetworkSource,
    *,
    edition: int | None = None,
    parameters: Mapping[str, object] | None = None,
    group_by: str | None = None,
    boundaries: TableSource | None = None,
    blanks_are_zero: bool = False,
) -> PersonnelResult:
    """Rates every segment of a network by its risk to people.

    `network` is a DataFrame, what `prepare_network` returns, or the path of a table or a saved
    study. `edition` is 2014, 2018 or 2023; by default 2023, or the study's own. `parameters`
    changes values by name, as `--set` does. With `group_by`, `groups` has the kilometres per
    rating, the worst segment and the average of all rows that share a value of that column.
    `boundaries` gives the canton and the municipality where they are lacking.
    With `blanks_are_zero`, an empty cell of a quantity is assumed to be 0 instead of unknown.
    Raises `InputError` with every problem of the input.
    """
    study = with_regions(open_study(network, PERSONNEL_NETWORK, edition, parameters), boundaries)
    if blanks_are_zero:
        study = with_blanks_assumed_zero(study)
    result = assess_once(study.network_for(PERSONNEL_NETWORK), study.settings)
    return recast(with_groups(result, group_by), PersonnelResult)

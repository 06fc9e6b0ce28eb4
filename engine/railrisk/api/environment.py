"""Risk to surface water and groundwater, and the spill paths that it needs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from railrisk.analysis.groups import with_groups
from railrisk.api.drawing import Drawable, recast
from railrisk.api.progress import Progress, with_pair
from railrisk.core.text import tr
from railrisk.environment import result as plain
from railrisk.environment.messages import IDLE_WATERS
from railrisk.files import FileSource, TableSource, load_table, read_layer
from railrisk.files.rasters import open_rasters
from railrisk.files.water_files import read_waters
from railrisk.files.well_files import load_wells
from railrisk.prepare.wells_balance import wells_balance
from railrisk.study.blanks import with_blanks_assumed_zero
from railrisk.study.opening import NetworkSource, open_study
from railrisk.study.regions import with_regions
from railrisk.study.results.environment import assess_once
from railrisk.tables.schemas.network_environment import SPILL_NETWORK
from railrisk.tables.schemas.paths import PATHS

if TYPE_CHECKING:
    from railrisk.prepare.tracing.tracer import TracedPaths

Files = FileSource | Sequence[FileSource]


class EnvironmentResult(plain.EnvironmentResult, Drawable):
    """The risk to water, with the indicators `surface` and `ground`.

    Its tables are in the order of the input.
    """


def assess_environment(
    network: NetworkSource,
    paths: TableSource | None = None,
    wells: TableSource | None = None,
    *,
    waters: Files = (),
    water_class: str = "river",
    edition: int | None = None,
    parameters: Mapping[str, object] | None = None,
    group_by: str | None = None,
    blanks_are_zero: bool = False,
    boundaries: TableSource | None = None,
) -> EnvironmentResult:
    """Rates every segment of a network by its risk to surface water and to groundwater.

    `network`, `paths` and `wells` are DataFrames or the paths of tables. `network` may be a saved
    study, whose own paths and wells serve where none are given. Without paths or wells, that
    indicator is acceptable only where it is so even at worst.
    With GIS layers of `waters`, a well beyond a river does not count; their lines without a class
    are of `water_class`. `edition`, `parameters` and `group_by` are as for `assess_personnel`.
    Raises `InputError` with every problem of the first table that has any.
    """
    study = with_regions(open_study(network, SPILL_NETWORK, edition, parameters), boundaries)
    study = replace(
        study,
        paths=study.paths if paths is None else load_table(paths, PATHS),
        wells=study.wells if wells is None else load_wells(wells),
    )
    if blanks_are_zero:
        study = with_blanks_assumed_zero(study)
    layers = read_waters(_each(waters))
    if layers and study.wells is not None:
        from railrisk.prepare.tracing.rivers import mark_wells_beyond_rivers

        line = study.network_for(SPILL_NETWORK)
        marked = mark_wells_beyond_rivers(study.wells, line, layers, study.settings, water_class)
        study = replace(study, wells=marked)
    result = assess_once(study)
    sources = (*result.provenance.sources, *(layer.source for layer in layers))
    told = [IDLE_WATERS] if layers and study.wells is None else []
    if study.wells is not None:
        told.append(wells_balance(study.wells, result.tables.damage.pumping))
    provenance = replace(result.provenance, sources=sources).with_messages(told)
    return recast(with_groups(replace(result, provenance=provenance), group_by), EnvironmentResult)


def trace_paths(
    network: NetworkSource,
    terrain: Files | None,
    waters: Files,
    *,
    soils: FileSource | None = None,
    water_class: str = "river",
    allow_gaps: bool = False,
    flat_ground: bool = False,
    edition: int | None = None,
    parameters: Mapping[str, object] | None = None,
    progress: Callable[..., object] | None = None,
) -> "TracedPaths":
    """Follows the three spills of each sub-element down a terrain model to the waters.

    `terrain` is one raster or several, or a folder or zip archive of tiles. `waters` is one GIS
    layer or several; their lines without a class are of `water_class`. `soils` is a layer of areas
    with the attribute `soil`. A line that leaves the terrain is refused unless `allow_gaps`.
    With `flat_ground`, `terrain` is None, and a spill enters a water within 30 m or none at all.
    `progress` is called with one argument, which has `share` and `step`; or, if it takes two, with
    the sub-elements done and their total. Raises `InputError`.
    """
    from railrisk.prepare.tracing.origins import TRACED_NETWORK
    from railrisk.prepare.tracing.tracer import trace

    study = open_study(network, TRACED_NETWORK, edition, parameters)
    with open_rasters(() if terrain is None else _each(terrain)) as rasters:
        return trace(
            study.network_for(TRACED_NETWORK),
            rasters,
            read_waters(_each(waters)),
            None if soils is None else read_layer(soils),
            study.settings.only(("environment",)),
            water_class=water_class,
            allow_gaps=allow_gaps,
            flat_ground=flat_ground,
            progress=with_pair(progress, lambda done, total: Progress(done / total, tr("Tracing"))),
        )


def _each(files: Files) -> Sequence[FileSource]:
    return [files] if isinstance(files, FileSource) else files

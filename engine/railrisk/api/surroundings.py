"""From a prepared network to all three methods: spill paths and road-rail sites from one map."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from railrisk.api.environment import trace_paths
from railrisk.api.find_sites import found_table
from railrisk.core.errors import InputError
from railrisk.core.messages import assumption
from railrisk.core.text import Text, joined, say
from railrisk.files import FileSource, load_table
from railrisk.study.model import Study
from railrisk.tables import RawTable, Table
from railrisk.tables.concerns import NO_PATHS_TRACED
from railrisk.tables.schemas.paths import PATHS, flat_ground_notices

if TYPE_CHECKING:
    from railrisk.prepare.tracing.tracer import TracedPaths

NO_SITES_SEARCHED = "no_sites_searched"


def with_surroundings(
    study: Study,
    osm: FileSource,
    terrain: Sequence[FileSource],
    progress: Callable[[float, str], None] = lambda share, step: None,
) -> Study:
    """The study with paths and sites. Where either fails, a notice of the network says why."""
    tracing = say("Tracing the spills")
    progress(0.0, tracing)
    if terrain:
        try:
            traced = trace_paths(
                study,
                terrain,
                osm,
                allow_gaps=True,
                progress=lambda done, total: progress(0.6 * done / total, tracing),
            )
            study = replace(study, paths=paths_table(traced))
        except InputError as error:
            heading = say("No spill paths could be traced when the place was prepared.")
            study = _telling(study, NO_PATHS_TRACED, heading, error)
    progress(0.6, say("Searching for road-rail sites"))
    try:
        sites, _ = found_table(osm, osm, study, terrain, None, study.settings, along_network=True)
    except InputError as error:
        heading = say("Road-rail sites could not be searched for when the place was prepared.")
        return _telling(study, NO_SITES_SEARCHED, heading, error)
    return replace(study, sites=sites)


def paths_table(traced: "TracedPaths") -> Table:
    """The traced paths as a table for `Study.paths`, with the notices of the tracing."""
    table = RawTable.from_frame(traced.paths, "traced paths")  # not for people
    # The table tells of its assumed paths by itself.
    own = set(flat_ground_notices(traced.paths["end"]))
    messages = tuple(message for message in traced.messages if message not in own)
    return load_table(replace(table, messages=messages), PATHS)


def _telling(study: Study, code: str, heading: Text, error: InputError) -> Study:
    told = assumption(code, joined([heading, error.problems[0].message]))
    messages = (*study.network.reading_messages, told)
    return replace(study, network=replace(study.network, reading_messages=messages))

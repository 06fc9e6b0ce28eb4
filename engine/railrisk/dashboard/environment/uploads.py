"""The user's own network, paths and wells, and paths traced from the user's terrain."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from railrisk.api.environment import trace_paths
from railrisk.api.surroundings import paths_table
from railrisk.core.errors import InputError
from railrisk.core.text import plural, say, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.text import escaped, show_error
from railrisk.dashboard.transfer import Download, downloads, uploader
from railrisk.dashboard.unfinished import note_not_kept
from railrisk.environment.routes import rows_of_paths
from railrisk.environment.wells import affected_pumping
from railrisk.files import Upload, load_table
from railrisk.files.water_files import read_waters
from railrisk.files.well_files import load_wells
from railrisk.study.example import example_frame, network_template
from railrisk.study.model import Study
from railrisk.tables import Table
from railrisk.tables.schemas.network import NETWORK
from railrisk.tables.schemas.network_environment import SPILL_NETWORK
from railrisk.tables.schemas.paths import PATHS, WATERCOURSES
from railrisk.tables.schemas.wells import WELLS

_WATERCOURSE_LABELS = {
    "brook": say("small brooks (unnamed)"),
    "stream": say("named brooks"),
    "river": say("rivers"),
}


def show_uploads(study: Study, *, opened: bool = False) -> None:
    box = st.container(border=True) if opened else display.fold(tr("Use your own data"), "uploads")
    if not box:
        return
    with box:
        network, paths, wells = st.columns(3, gap="medium")
        with network:
            uploader(
                tr("Network table"), "network", _take_network, tr("One row for each 100 m of line.")
            )
        with paths:
            uploader(
                tr("Spill paths"), "paths", _take_paths, tr("One row for each reach of a path.")
            )
            _show_in_use(study.paths, tr("Remove the paths"), replace(study, paths=None))
        with wells:
            about = tr("A table of public wells, or the canton's groundwater protection zones.")
            uploader(tr("Wells"), "wells", take_wells, about)
            _show_in_use(study.wells, tr("Remove the wells"), replace(study, wells=None))
            if study.wells is not None:
                about = tr("A GIS layer. A well beyond a river does not count.")
                uploader(tr("Rivers between line and wells"), "rivers", _take_rivers, about)
        offered = [
            Download(tr("Network template"), "network_template", network_template, schema=NETWORK),
            Download(tr("Paths template"), "paths_template", _paths_template, schema=PATHS),
            Download(tr("Wells template"), "wells_template", _wells_template, schema=WELLS),
        ]
        if study.paths is not None:
            offered.append(
                Download(tr("Paths in use"), "paths", study.paths.given.copy, schema=PATHS)
            )
        downloads(offered, None, "templates")


def show_tracing(study: Study) -> None:
    if not (box := display.fold(tr("Trace spill paths over your terrain"), "tracing")):
        return
    with box:
        st.write(
            tr(
                "Follows the three spills of each sub-element downhill, and replaces the paths in "
                "use. Zip a shapefile's parts together. Tiles may come one by one or in a zip. The"
                " command line takes larger files."
            )
        )
        first, second, third = st.columns(3, gap="medium")
        terrain = first.file_uploader(
            tr("Terrain: GeoTIFF, ASCII grid or SRTM"),
            accept_multiple_files=True,
            key="tracing:terrain",
        )
        waters = second.file_uploader(
            tr("Watercourses and lakes"), accept_multiple_files=True, key="tracing:waters"
        )
        soils = third.file_uploader(tr("Soil areas (optional)"), key="tracing:soil")
        given = bool(terrain or waters or soils)
        note_not_kept("tracing", say("the files for tracing spill paths"), present=given)
        flat_ground = st.checkbox(
            tr("No terrain model: assume flat ground"),
            key="tracing:flat",
            help=tr(
                "The rule of the 2023 update (U 4.3.3) for ground that falls by less than 2°. A "
                "body of water within 30 m takes the whole spill, and elsewhere nothing runs off. "
                "On a slope the risk is underestimated."
            ),
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            water_class = st.selectbox(
                tr("Lines without a class are"),
                WATERCOURSES[::-1],
                key="tracing:class",
                format_func=lambda name: str(_WATERCOURSE_LABELS[name]),
                width=200,
            )
            allow_gaps = st.checkbox(
                tr("Allow gaps: leave out what lies outside the terrain"), key="tracing:gaps"
            )
            if not st.button(tr("Trace"), type="primary"):
                return
        bar = st.progress(0.0, tr("Reading the files"))
        try:
            traced = trace_paths(
                study.network,
                [Upload(file.name, file.getvalue()) for file in terrain],
                [Upload(file.name, file.getvalue()) for file in waters],
                soils=None if soils is None else Upload(soils.name, soils.getvalue()),
                water_class=water_class,
                allow_gaps=allow_gaps,
                flat_ground=flat_ground,
                parameters=study.settings.changed,
                progress=lambda done, total: bar.progress(done / total, tr("Tracing")),
            )
        except InputError as error:
            bar.empty()
            show_error(error, tr("These files cannot be used. Nothing was changed."))
            return
    state.update(paths=paths_table(traced))
    st.rerun()


def _show_in_use(table: Table | None, removal: str, without: Study) -> None:
    if table is not None:
        in_use = plural(
            "In use: {file}, {count} row.",
            "In use: {file}, {count:,} rows.",
            len(table),
            file=table.source.name,
        )
        st.caption(escaped(in_use))
        remove = partial(state.replace_study, without)
        st.button(removal, icon=":material/delete:", on_click=remove)


def _take_network(file: Upload) -> None:
    state.use_network(load_table(load_table(file, SPILL_NETWORK), NETWORK))


def _take_paths(file: Upload) -> None:
    paths = load_table(file, PATHS)
    rows_of_paths(state.study().network, paths)
    state.update(paths=paths)


def take_wells(file: Upload) -> None:
    study, wells = state.study(), load_wells(file)
    affected_pumping(study.network_for(SPILL_NETWORK), wells, study.settings)
    state.update(wells=wells)


def _take_rivers(file: Upload) -> None:
    from railrisk.prepare.tracing.rivers import mark_wells_beyond_rivers

    study = state.study()
    if study.wells is not None:
        layers = read_waters([file])
        state.update(
            wells=mark_wells_beyond_rivers(study.wells, study.network, layers, study.settings)
        )


def _paths_template() -> pd.DataFrame:
    """A path into a stream, and one that stays on land, for the network template's first row."""
    return pd.DataFrame(
        {
            "id": "A1",
            "position": ["left", "left", "right"],
            "order": [1, 2, 1],
            "length_m": [25, 35, 25],
            "slope_deg": [12, 6, 1],
            "soil": "silt",
            "crosses_track": "no",
            "ends_in_water": ["no", "yes", "no"],
            "direct_share": 0,
        }
    )


def _wells_template() -> pd.DataFrame:
    rows = example_frame("wells").drop(columns="illustrative").head(2)
    return rows.assign(name=tr("Illustrative row: replace it"))

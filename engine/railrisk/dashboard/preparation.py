"""The Data page's tab that prepares a network from uploaded files."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from railrisk.api.prepare import prepare_network
from railrisk.charts import maps, style
from railrisk.charts.geometry import lon_lat_path, network_geometry
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import plural, say, tr
from railrisk.dashboard import controls, display, state, transfer
from railrisk.dashboard.balance import show_balance
from railrisk.dashboard.file_slots import file_slots, own_files
from railrisk.dashboard.map import show_map
from railrisk.dashboard.number_field import (
    MEND_THE_FIELDS,
    Limits,
    number_field,
)
from railrisk.dashboard.progress import progress_bar
from railrisk.dashboard.text import bullets, show_error
from railrisk.dashboard.unfinished import note_not_kept
from railrisk.download.credits import checksum_messages
from railrisk.prepare.inputs import KINDS
from railrisk.prepare.plausibility import finding_notices
from railrisk.prepare.result import NAME, PreparedNetwork
from railrisk.study.prepared import prepared_study
from railrisk.tables import RawTable, Source, Table, check
from railrisk.tables.schemas.network import NETWORK, PERSONNEL_SUBSTANCES, SWITCH_CLASSES
from railrisk.tables.schemas.prepare import PREPARED
from railrisk.tables.table import frame_digest

_MOST_MARKS = 2000
_MARK_COLOUR = style.SERIES[5]


@dataclass(frozen=True, eq=False)
class _Run:
    """A finished preparation.

    `request` is what it was made from, to tell when it is out of date.
    """

    prepared: PreparedNetwork
    table: Table
    request: dict[str, Any]


def preparation_tab() -> None:
    st.write(
        tr(
            "Give the railway lines and whatever else you have. The lines are cut into "
            "sub-elements of 100 m, people are counted around each, and traffic is placed "
            "along them. The exports of SBB and of the Federal Statistical Office are "
            "read as they are."
        )
    )
    file_slots([kind for kind, about in KINDS.items() if about.usual])
    more = [kind for kind, about in KINDS.items() if not about.usual]
    with st.expander(tr("More files: platforms, kilometres, tunnels, switches, detectors, speeds")):
        file_slots(more)
    options, readable = _options()
    request = options | own_files()
    controls.other_parameters(["prepare"], label=tr("Rules of the preparation"))
    ready = "lines" in request or "osm" in request
    if st.button(tr("Prepare the network"), type="primary", disabled=not ready):
        if readable:
            _run(request)
        else:
            st.warning(str(MEND_THE_FIELDS))
    if not ready:
        st.caption(tr("Only the railway lines are required, or a file of OpenStreetMap."))
    if (error := st.session_state.get("preparation:error")) is not None:
        show_error(error, tr("The network cannot be prepared. Your files are kept."))
    if (run := st.session_state.get("preparation:run")) is not None:
        _show(run, outdated=run.request != request)


def _options() -> tuple[dict[str, Any], bool]:
    """The arguments of the preparation, and whether all their numbers could be read."""

    def kept(name: str) -> dict[str, Any]:
        return {"key": f"preparation:{name}", "persist_state": "session"}

    st.markdown(f"**{tr('Values for places that no file covers')}**")
    labels = {column.name: column.label for column in NETWORK.columns}
    *tonnes, switches = st.columns(4)
    entries = {}
    for column, substance in zip(tonnes, PERSONNEL_SUBSTANCES, strict=True):
        with column:
            entries[f"{substance}_t"] = number_field(
                tr("{substance} (t/year)", substance=labels[f"{substance}_t"]),
                f"preparation:{substance}",
                None,
                Limits(unit="t"),
                optional=True,
                placeholder=tr("not filled in"),
            )
    fill: dict[str, object] = {name: entry.value for name, entry in entries.items()}
    fill["switch_class"] = switches.selectbox(
        tr("Switches nearby"),
        SWITCH_CLASSES,
        None,
        placeholder=tr("not filled in"),
        **kept("switch_class"),
    )
    others, area, last = st.columns([3, 3, 2])
    with last:
        year = number_field(
            tr("Year of the station passengers"),
            "preparation:year",
            None,
            Limits(1900, 2200, whole=True),
            optional=True,
            placeholder=tr("latest"),
        )
    settings = state.study().settings.only(["prepare"])
    options = {
        "fill": {name: value for name, value in fill.items() if value is not None},
        "more_fill": others.text_input(
            tr("Other network columns"),
            placeholder=tr("such as speed_kmh=100; soil=gravel"),
            **kept("fill"),
        ),
        "bbox": area.text_input(
            tr("Only this area (LV95)"),
            placeholder="E1,N1,E2,N2",  # not for people
            help=tr("Two opposite corners. Segments are taken whole, and people beyond count."),
            **kept("bbox"),
        ).strip()
        or None,
        "ordinance_only": st.checkbox(
            tr("Only the lines under the Major Accidents Ordinance"), **kept("ordinance_only")
        ),
        "year": year.value and int(year.value),
        "edition": settings.edition,
        "parameters": dict(settings.changed),
    }
    return options, not any(entry.refused for entry in (*entries.values(), year))


def _with_more_fill(request: dict[str, Any]) -> dict[str, Any]:
    arguments = dict(request)
    fill = dict(arguments["fill"])
    for text in filter(str.strip, arguments.pop("more_fill").split(";")):
        name, equals, value = (part.strip() for part in text.partition("="))
        if not equals or name in fill:
            message = say(
                "'{text}' is not of the form column=value, or its column is filled twice.",
                text=text.strip(),
            )
            raise InputError(Problem(message, say("Write column=value, with ; between several.")))
        fill[name] = value
    return arguments | {"fill": fill}


def _run(request: dict[str, Any]) -> None:
    st.session_state.pop("preparation:error", None)
    try:
        with progress_bar() as report:
            prepared = prepare_network(**_with_more_fill(request), progress=report)
        source = Source(NAME, frame_digest(prepared.network))
        rows = prepared.network.set_axis(prepared.network.index + 2)
        table = check(RawTable(rows, source, prepared.messages), PREPARED)
        st.session_state["preparation:run"] = _Run(prepared, table, request)
    except InputError as error:
        st.session_state["preparation:error"] = error


def _show(run: _Run, outdated: bool) -> None:
    prepared = run.prepared
    unused = state.study().network.source != run.table.source
    note_not_kept("prepared", say("the prepared network that was not yet in use"), present=unused)
    st.divider()
    display.verdict(f"{prepared.summary}.", style.GHOST if outdated else style.MAIN)
    if outdated:
        st.warning(tr("This network was made from other files or values. Prepare it again."))
    display.warnings(prepared.messages)
    _use_button(run.table, prepared)
    left, right = st.columns([3, 2])
    with left:
        _map(run)
    with right:
        _findings(prepared.findings)
    show_balance(prepared.messages)
    display.assumptions(prepared.provenance.messages, with_details=True)
    if len(prepared.unassigned):
        _unassigned(prepared.unassigned)
    offered = [
        transfer.Download(
            tr("Prepared network"),
            "network",
            lambda: prepared.network,
            spatial=True,
            schema=NETWORK,
        ),
        transfer.Download(
            tr("Places to check"), "findings", lambda: prepared.findings, spatial=True
        ),
    ]
    if len(prepared.unassigned):
        offered.append(
            transfer.Download(tr("Unassigned goods"), "goods", lambda: prepared.unassigned)
        )
    transfer.downloads(offered, prepared.provenance, key="preparation")


def _use_button(table: Table, prepared: PreparedNetwork) -> None:
    def use() -> None:
        checksums = checksum_messages(prepared.provenance.sources)
        told = prepared.provenance.with_messages(checksums)
        study = prepared_study(replace(prepared, provenance=told))
        state.use_network(study.network, study.cells, is_a_file=False)

    if state.study().network.source == table.source:
        st.success(tr("All pages now use this network."))
        return
    st.button(
        tr("Use this network on all pages"),
        type="primary",
        disabled="switch_class" not in table.given or bool(table.given["switch_class"].hasnans),
        on_click=use,
    )


def _map(run: _Run) -> None:
    geometry, findings = network_geometry(run.table), run.prepared.findings
    # Thinned evenly, kind by kind, so that a common kind does not crowd out a rare one.
    thinned = [rows.iloc[:: 1 + len(rows) // _MOST_MARKS] for _, rows in findings.groupby("kind")]
    marks = [
        {"p": point, "t": maps.map_text(f"{row_id}: {message}")}
        for rows in thinned
        for point, row_id, message in zip(
            lon_lat_path(rows[["x", "y"]].to_numpy()), rows["id"], rows["message"], strict=True
        )
    ]
    layers = [
        maps.path_layer("prepared", [{"p": path} for _, path in geometry.paths], style.MAIN, 3),
        maps.point_layer("findings", marks, _MARK_COLOUR, 5),
    ]
    show_map(layers, maps.view_of(geometry.centres), "preparation", height=360)
    display.legend({tr("Prepared lines"): style.MAIN, tr("Places to check"): _MARK_COLOUR})


def _findings(findings: pd.DataFrame) -> None:
    if findings.empty:
        st.markdown(f"**{tr('No place to check')}**")
        st.caption(
            tr("No tonnage jump, no gap, and no ring that reaches beyond the population data.")
        )
        return
    title = plural("{count} place to check", "{count:,} places to check", len(findings))
    st.markdown(f"**{title}**")
    st.markdown(bullets(finding_notices(findings)))
    st.caption(tr("Point at a mark for its details. The download lists them all."))


def _unassigned(unassigned: pd.DataFrame) -> None:
    numbers = plural(
        "{count} UN number without a lead substance",
        "{count:,} UN numbers without a lead substance",
        unassigned["un_number"].nunique(),
    )
    with st.expander(str(numbers)):
        reasons = {
            "unknown": tr("Not in the reports' lists"),
            "excluded": tr("Left out by the method"),
        }
        table = {
            tr("UN number"): unassigned["un_number"],
            tr("Name"): unassigned["name"],
            tr("For the risk to"): unassigned["risk"],
            tr("Why"): unassigned["status"].map(reasons),
            tr("t/year, all stretches"): unassigned["tonnes"].round(),
            tr("t/year, busiest section"): unassigned["max_stretch_tonnes"].round(),
        }
        st.dataframe(pd.DataFrame(table), hide_index=True)

"""Downloads, prepares and goes to the result."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from railrisk.api.prepare import prepare_network
from railrisk.api.surroundings import with_surroundings
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import assumption
from railrisk.core.text import say, tr
from railrisk.dashboard import state
from railrisk.dashboard.file_slots import own_files
from railrisk.dashboard.navigation import page_path
from railrisk.dashboard.progress import progress_bar
from railrisk.dashboard.text import bullets, escaped, show_error
from railrisk.dashboard.way_in import sources
from railrisk.dashboard.way_in.choice import Choice, bound, close
from railrisk.download.catalogue import LABELS, LOCAL, OSM, Catalogue
from railrisk.download.credits import Origin
from railrisk.download.folder import DownloadedData
from railrisk.download.gathering import gather
from railrisk.download.places import cached_boundaries, region_around
from railrisk.download.plan import requests_by_host
from railrisk.prepare.boundaries import Region, read_boundaries
from railrisk.prepare.inputs import Box
from railrisk.prepare.raw.keeping import keeping
from railrisk.prepare.result import PreparedNetwork
from railrisk.study.prepared import prepared_study

CAUTIOUS_SWITCHES = assumption(
    "cautious_switches",
    say(
        "Switch data are not public. Where no file gives them, the class “many” was agreed as a "
        "cautious assumption: it overstates the risk where there are fewer."
    ),
)
_NOT_LISTED = "no_line_under_ordinance"
# In place of the preparation's words, which speak of files and coordinates.
_NO_LINE_IN_SQUARE = Problem(
    say("No railway line lies in the square."), say("Move it, or make it larger.")
)
_NO_LINE_IN_REGION = Problem(say("No railway line lies in this area."), say("Choose another."))
# The user has agreed to what is taken where the switches are unknown.
_SETTLED = ("fill_not_used", "switches_missing")
_MAY_GIVE_SWITCHES = {"lines", "switches", "attributes", OSM}


def show_start(chosen: Choice, catalogue: Catalogue) -> None:
    st.checkbox(
        tr("Assume many switches where they are unknown"),
        help=tr("Switch data are not public, and accidents are most frequent near switches."),
        **bound("many_switches"),
    )
    st.caption(tr("This is cautious: it overstates the risk where there are fewer."))
    sets, policy = sources.wanted(chosen, catalogue), sources.policy(chosen)
    label = tr("Download and assess") if requests_by_host(sets, policy) else tr("Assess")
    ready = chosen.many_switches or bool(_MAY_GIVE_SWITCHES & own_files().keys())
    chosen.running &= ready
    st.button(
        label,
        "place:start",
        type="primary",
        disabled=not ready,
        on_click=lambda: chosen.start(without=set()),
    )


def run(chosen: Choice, catalogue: Catalogue) -> None:
    """Leads to the result, or draws the page anew, since more files are on this machine now."""
    try:
        data = _download(chosen, catalogue)
        if _to_decide_on(chosen, data) <= chosen.accepted:
            _assess(chosen, catalogue, data)
        else:
            chosen.attempt = data
    except Exception:
        # Not the end of a run by a click, after which the work goes on.
        chosen.running = False
        raise
    chosen.running = False
    st.rerun()


def show_attempt(chosen: Choice, catalogue: Catalogue) -> None:
    """Shows what went wrong in the last attempt, and the ways to go on.

    Going on without a data set is the user's decision, since the risk may come out too low.
    """
    if isinstance(data := chosen.attempt, DownloadedData):
        still_wanted = _to_decide_on(chosen, data) & sources.wanted(chosen, catalogue).keys()
        if missing := {kind: told for kind, told in data.faults.items() if kind in still_wanted}:
            heading = tr("Not all data have arrived. Try again, or upload the files below.")
            st.warning(f"**{escaped(heading)}**\n\n{bullets(missing.values())}")
            if not {"lines", "boundaries"} & missing.keys():
                st.button(tr("Go on without them"), on_click=chosen.start, args=(set(data.failed),))
    if not isinstance(chosen.attempt, InputError):
        return
    if (first := chosen.attempt.problems[0]).code == _NOT_LISTED:
        st.info(escaped(first.message))
        st.button(tr("Assess all its lines"), on_click=chosen.start, args=(chosen.accepted, True))
    else:
        show_error(chosen.attempt, tr("This place cannot be assessed yet."))
        if any(problem.file for problem in chosen.attempt.problems):
            st.caption(tr("Below, you can upload another file in its place, or leave it out."))


def _to_decide_on(chosen: Choice, data: DownloadedData) -> set[str]:
    """The missing inputs on which the user must decide.

    The map is among them, since Overpass is often busy for a moment, and two of the three results
    hang on its answer.
    """
    if chosen.offline:
        return set(data.lacking) - set(LOCAL)
    return {*data.lacking, *({OSM} & set(data.failed) - chosen.skipped)}


def _download(chosen: Choice, catalogue: Catalogue) -> DownloadedData:
    assert chosen.place is not None
    sets, policy = sources.wanted(chosen, catalogue), sources.policy(chosen)
    requested = {kind for kinds in requests_by_host(sets, policy).values() for kind in kinds}
    with progress_bar() as report:
        slot = st.empty()

        def offer_skip(kind: str) -> None:
            if kind in requested - chosen.skipped:
                label = tr("Skip: {input}", input=LABELS[kind])
                slot.button(label, f"place:skip:{kind}", on_click=chosen.skipped.add, args=(kind,))
            else:
                slot.empty()

        def box_of_region(_: object) -> Box | None:
            with suppress(InputError):
                return _region(chosen, catalogue).bbox
            return None

        data = gather(
            sets,
            chosen.square,
            None,
            policy,
            report,
            chosen.skipped,
            offer_skip,
            box_of_region=box_of_region,
            own=own_files(),
        )
        slot.empty()
    # Until the boundaries give its key, the name stands for the region.
    name = chosen.place.name if chosen.extent in ("municipality", "canton") else None
    return replace(data, region=name, country=chosen.extent == "country")


def _region(chosen: Choice, catalogue: Catalogue) -> Region:
    assert chosen.place is not None
    own = own_files().get("boundaries")
    boundaries = read_boundaries(own) if own else cached_boundaries(catalogue)
    if boundaries is None:
        message = say("A canton or a municipality cannot be found without the boundaries.")
        raise InputError(Problem(message, say("Choose a square, or upload the boundaries below.")))
    return region_around(chosen.place, chosen.extent, boundaries)


def _assess(chosen: Choice, catalogue: Catalogue, data: DownloadedData) -> None:
    assert chosen.place is not None
    name = tr("Switzerland") if data.country else chosen.place.name
    try:
        if data.region:
            region = _region(chosen, catalogue)
            name = tr("Canton of {name}", name=region.name) if region.is_canton else region.name
            data = replace(data, region=region.key)
        study = prepared_study(_prepared(chosen, catalogue, data))
    except InputError as error:
        chosen.attempt = error
        if any(problem.code == "no_line_in_area" for problem in error.problems):
            chosen.attempt = InputError(_NO_LINE_IN_SQUARE if data.bbox else _NO_LINE_IN_REGION)
        return
    network = replace(study.network, source=replace(study.network.source, name=name))
    # A study of its own: another place's measures and paths could fit by their names alone.
    study = replace(study, network=network, settings=state.study().settings)
    if osm := own_files().get(OSM) or data.files.get(OSM):
        with progress_bar() as report:
            study = with_surroundings(study, osm, data.tiles, report)
    chosen.running = False
    state.replace_study(study, close)
    st.switch_page(page_path("personnel"))


def _prepared(chosen: Choice, catalogue: Catalogue, data: DownloadedData) -> PreparedNetwork:
    left_out = [Origin.of(catalogue[kind][0]) for kind in chosen.left_out if kind in catalogue]
    files = {kind: path for kind, path in data.files.items() if kind not in chosen.left_out}
    settings = state.study().settings.only(["prepare"])
    checksums = {files[o.kind]: o.sha256 for o in data.origins if o.kind in files}
    with progress_bar() as report, keeping(checksums):
        prepared = prepare_network(
            **own_files(),  # type: ignore[arg-type]
            folder=replace(data, files=files, origins=(*data.origins, *left_out)),
            ordinance_only=False if chosen.all_lines else None,
            fill={"switch_class": "many"} if chosen.many_switches else {},
            edition=settings.edition,
            parameters=dict(settings.changed),
            progress=report,
        )
    codes = {message.code for message in prepared.messages}
    if "no_switch_class" in codes:
        remedy = say("Agree to assume many, or give a file of switches.")
        raise InputError(Problem(say("The switches are not known everywhere."), remedy))
    messages = [message for message in prepared.messages if message.code not in _SETTLED]
    if "filled" in codes:
        messages.insert(0, CAUTIOUS_SWITCHES)
    return replace(prepared, provenance=replace(prepared.provenance, messages=tuple(messages)))

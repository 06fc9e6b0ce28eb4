"""How much more the selected segment can take."""

import math

import streamlit as st

from railrisk.analysis.capacity import mix_message
from railrisk.analysis.headroom import (
    DEFAULT_RING,
    DEFAULT_WANTED,
    UNLIMITED,
    WANTED_RATINGS,
    SegmentHeadroom,
    headroom_provenance,
    network_headroom,
    ring_label,
    rounded_down,
    segment_headroom,
)
from railrisk.charts.style import STATUS_COLOURS
from railrisk.core.formatting import spelt
from railrisk.core.text import say, tr
from railrisk.dashboard import display
from railrisk.dashboard.text import escaped
from railrisk.dashboard.transfer import Download, downloads
from railrisk.screening.criteria import RATING_LABELS, RATINGS
from railrisk.study.model import Study
from railrisk.study.results.screening import indicator_result
from railrisk.tables.schemas.network import RING_RADII_M, SUBSTANCE_LABELS

_MEANING = (
    say(
        "Headroom is what can be **added** until the risk to people gets its next worse rating. A "
        "segment that is **already unacceptable** has none, and for one that **lacks data** none "
        "can be given. Water is not considered."
    ),
    say(
        "Each figure is for one change alone, made on every sub-element of the segment, on top of "
        "the sliders and measures in force. For people at one spot, use a building project."
    ),
    say(
        "**Unlimited** means that no amount changes the rating: for instance, no accident with "
        "that substance reaches the threshold of deaths here, or none kills in that ring."
    ),
    say(
        "The ratio can jump when an accident first reaches the threshold of severe damage. So a "
        "low ratio need not mean much room for residents."
    ),
    say(
        "A speed below today's is a limit, and slower sections keep their speed. At a speed above "
        "today's, all trains on the segment run that fast."
    ),
)


def show_headroom(study: Study, segment: str) -> None:
    with st.container(horizontal=True, gap="large"):
        ring = st.segmented_control(
            tr("Ring for more residents"),
            RING_RADII_M,
            default=DEFAULT_RING,
            format_func=lambda ring: str(ring_label(ring)),
            required=True,
            key="headroom_ring",
            persist_state="session",
        )
        wanted = st.segmented_control(
            tr("Target rating"),
            WANTED_RATINGS,
            default=DEFAULT_WANTED,
            format_func=lambda rating: str(RATING_LABELS[rating]),
            required=True,
            key="headroom_wanted",
            persist_state="session",
        )
    headroom, provenance = segment_headroom(study, segment, wanted), headroom_provenance(study)
    status = indicator_result(study, "deaths").row(segment)["status"]
    for sentence, about in zip(headroom.sentences(ring), (status, wanted), strict=False):
        display.verdict(sentence, STATUS_COLOURS[about])
    if capacity := headroom.capacity:
        st.markdown(escaped(capacity))
        st.caption(escaped(mix_message(study.settings)))
    display.marks(provenance)
    if headroom.is_known and status != RATINGS[-1]:
        _show_figures(headroom)
    st.subheader(tr("How to read this"), anchor=False)
    st.markdown("\n".join(f"- {point}" for point in _MEANING))
    st.header(tr("Headroom of all segments"), anchor=False)
    st.caption(
        tr(
            "For the ring and the target rating chosen above. A large network takes a few seconds."
            " In the file, inf means unlimited."
        )
    )
    whole = Download(
        tr("Headroom"), "headroom", lambda: network_headroom(study, (ring,), wanted).segments
    )
    downloads([whole], provenance, "headroom")
    display.assumptions(provenance.messages)


def _show_figures(headroom: SegmentHeadroom) -> None:
    rating = RATING_LABELS[headroom.row["next_rating"]]
    st.header(tr("Room until the rating is “{rating}”", rating=rating), anchor=False)
    st.subheader(tr("More weighted tonnes a year, of one substance alone"), anchor=False)
    display.figures(
        display.KeyFigure(
            SUBSTANCE_LABELS[name], UNLIMITED if math.isinf(more) else f"{rounded_down(more)} t"
        )
        for name, more in headroom.more_tonnes.items()
    )
    st.subheader(tr("More residents, in one ring alone"), anchor=False)
    display.figures(
        display.KeyFigure(ring_label(ring), UNLIMITED if math.isinf(more) else spelt(more, ",.0f"))
        for ring, more in headroom.more_residents.items()
    )

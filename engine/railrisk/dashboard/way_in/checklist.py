"""The inputs of a prepared network as given, assumed or lacking."""

import math

import streamlit as st

from railrisk.analysis.checklist import Checklist, Entry, checklist_of
from railrisk.core.cache import BoundedCache
from railrisk.core.text import joined, say, say_in, tr
from railrisk.dashboard.navigation import page_path
from railrisk.dashboard.text import escaped, markdown_table
from railrisk.study.model import Study

_STATUSES = {
    "given": (say_in("status of an input", "Given"), "green"),
    "assumed": (say_in("status of an input", "Assumed"), "orange"),
    "lacking": (say_in("status of an input", "Lacking"), "red"),
}
_WORDS: dict[object, str] = {
    "none": say_in("switches", "none"),
    "few": say_in("switches", "few"),
    "many": say_in("switches", "many, which is cautious"),
    "poor": say_in("access", "poor, which is cautious"),
    "open": say_in("track type", "open line"),
    "medium": say_in("access", "medium"),
    "good": say_in("access", "good"),
    "very_good": say_in("access", "very good"),
}
_checklists: BoundedCache[Checklist] = BoundedCache(size=8)


def show_checklist(study: Study) -> None:
    """Shows the checklist of the inputs, but only for a prepared network.

    Whoever brings a finished table knows what is in it.
    """
    if "prepared_edition" not in study.network.given or study.network.illustrative:
        return
    key = (study.network.digest, study.settings.edition)
    checklist = _checklists.get(key, lambda: checklist_of(study))
    st.markdown("&emsp;".join(_badges(checklist)))
    with st.expander(escaped(_advice(checklist)), icon=":material/checklist:"):
        heads = (tr("Input"), tr("Status"), tr("Where"), tr("Taken as"))
        rows = [heads, ("---",) * len(heads), *(_row(e, checklist) for e in checklist.entries)]
        st.markdown(markdown_table(rows))
        label = tr("Add columns, fix cells or replace the data")
        st.page_link(page_path("data"), label=label, icon=":material/table:")


def _badges(checklist: Checklist) -> list[str]:
    """The badges of the inputs that are lacking or assumed.

    What is given needs no attention, and is only in the list.
    """

    def label(entry: Entry) -> str:
        name = entry.label
        return say("{input} (in part)", input=name) if entry.km < checklist.km else name

    return [
        f"{_badge(status)} :small[{escaped(joined(labels, ', '))}]"
        for status in ("lacking", "assumed")
        if (labels := [label(e) for e in checklist.entries if e.status == status])
    ]


def _badge(status: str) -> str:
    label, colour = _STATUSES[status]
    return f":{colour}-badge[{label}]"


def _advice(checklist: Checklist) -> str:
    if checklist.sharpest is None:
        return tr("Checklist of the inputs")
    label = checklist.sharpest.label
    if checklist.factor is None or math.isinf(checklist.factor):
        return tr("Checklist of the inputs. The most useful one to supply: {input}", input=label)
    return tr(
        "Checklist of the inputs. The most useful one to supply: {input}, which can raise the "
        "highest ratio by a factor of {factor:,.1f}",
        input=label,
        factor=checklist.factor,
    )


def _row(entry: Entry, checklist: Checklist) -> tuple[str, ...]:
    where = tr("everywhere")
    if entry.km < checklist.km:
        where = tr("{part:,.1f} of {whole:,.1f} km", part=max(entry.km, 0.1), whole=checklist.km)
    return escaped(entry.label), _badge(entry.status), where, escaped(_taken_as(entry))


def _taken_as(entry: Entry) -> str:
    if entry.status == "given":
        return ""
    if entry.status == "lacking":
        return tr("unknown")
    if entry.value is None:
        return tr("several values")
    if isinstance(entry.value, bool):
        return tr("yes") if entry.value else tr("no")
    if entry.name == "speed_kmh":
        return tr("{speed:g} km/h", speed=entry.value)
    if entry.name == "hfo_factor":
        return tr("factor {number:g}", number=entry.value)
    if isinstance(entry.value, float):
        return tr("{number:g}", number=entry.value)
    return str(_WORDS.get(entry.value, entry.value))

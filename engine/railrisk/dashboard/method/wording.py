"""The readings, the glossary and the key to the sources."""

import streamlit as st

from railrisk.dashboard.text import escaped
from railrisk.formatting import counted
from railrisk.glossary import glossary
from railrisk.parameter_tables import SOURCE_TITLES
from railrisk.readings import topics


def show_readings() -> None:
    st.write(
        "A reading is a place where a report is silent, garbled or wrong, and says what this tool "
        "does there. Check those that bear on your case."
    )
    for topic in sorted(topics().values(), key=lambda topic: topic.title):
        with st.expander(f"{escaped(topic.title)} · {counted(len(topic.readings), 'reading')}"):
            paragraphs = (
                f"**{escaped(r.title)}.** {escaped(r.text)} :gray[{escaped(r.source)}]"
                for r in topic.readings
            )
            st.markdown("\n\n".join(paragraphs), width=900)


def show_glossary() -> None:
    terms = glossary()
    wanted = st.text_input("Search the glossary", placeholder="English, German or French").strip()
    found = terms[terms.agg(" ".join, axis=1).str.contains(wanted, case=False, regex=False)]
    if found.empty:
        st.info("No term fits. Try a part of the word.")
        return
    st.caption(
        "German and French as in the method reports. ° marks a model-labelled translation of ours."
    )
    st.table(found.map(escaped), hide_index=True, border="horizontal")


def show_sources() -> None:
    key = "; ".join(f"**{letter}** is {title}" for letter, title in SOURCE_TITLES.items())
    st.caption(f"Sources: {key}. Numbers after a letter are its sections.")

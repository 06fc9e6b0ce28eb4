"""Users' text on a page. Streamlit reads most labels as Markdown, which can fetch images."""

import re
from collections.abc import Iterable

import streamlit as st

from railrisk.core.errors import InputError
from railrisk.core.languages import ENGLISH, spoken
from railrisk.core.text import plural, say

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji and icons even in escaped text; a word joiner hides them from it.
_TRIGGERS = re.compile(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[-<>~])(?=[->=])", re.IGNORECASE)
SHOWN_PROBLEMS = 50
_UNUSABLE = say("The input cannot be used.")


def escaped(text: object) -> str:
    r"""The text escaped for any Markdown: labels, captions, headings and alerts.

    >>> print(escaped("![a](b) *c*"))
    \!\[a\]\(b\) \*c\*
    """
    flat = _TRIGGERS.sub("\u2060", " ".join(str(text).split()))
    return _PUNCTUATION.sub(lambda found: "\\" + found[0], flat)


def grouped(spec: str) -> str:
    """A column's format. Streamlit groups with commas, which the Swiss read as a decimal sign."""
    return f"%,{spec}" if spoken() is ENGLISH else f"%{spec}"


def bullets(lines: Iterable[object]) -> str:
    return "\n".join(f"- {escaped(line)}" for line in lines)


def table_row(*cells: object) -> str:
    """A row of a Markdown table. Users' text in the cells must be escaped already."""
    return f"| {' | '.join(map(str, cells))} |"


def markdown_table(rows: Iterable[Iterable[object]]) -> str:
    """A Markdown table. The first row holds the heads, and the second their alignment."""
    return "\n".join(table_row(*row) for row in rows)


def show_error(error: InputError, heading: str = _UNUSABLE) -> None:
    problems = [str(problem) for problem in error.problems]
    st.error(f"**{escaped(heading)}**\n\n{bullets(problems[:SHOWN_PROBLEMS])}")
    if more := problems[SHOWN_PROBLEMS:]:
        with st.expander(str(plural("{count} more problem", "{count} more problems", len(more)))):
            st.markdown(bullets(more))

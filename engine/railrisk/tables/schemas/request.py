"""A sheet of the request to the railway or the canton: one row per question."""

from railrisk.core.text import say
from railrisk.tables import Column, Schema

REQUEST = Schema(
    "request",
    (
        Column("place", "text", say("Place")),
        Column("question", "text", say("Question")),
        Column("answer", "text", say("Answer")),
        Column("taken_as", "text", say("Taken as")),
        Column("limit", "text", say("Why it matters")),
        Column("input", "text", say("Input")),
        Column("ids", "text", say("Sub-elements")),
    ),
)
# These tell where an answer belongs, and are hidden.
KEYS = ("input", "ids")

"""Pydantic's findings as sentences that can be translated."""

import re
from collections.abc import Iterable

from pydantic_core import ErrorDetails

from railrisk.core.errors import InputError
from railrisk.core.text import Text, joined, say


def fault_text(fault: ErrorDetails, place: Iterable[object]) -> Text:
    """A fault in words, where `place` is the way to the field."""
    return joined([" > ".join(str(step)[:60] for step in place), _what(fault)], ": ")


def _what(fault: ErrorDetails) -> Text:
    limits = fault.get("ctx", {})
    if isinstance(error := limits.get("error"), InputError):
        return joined(problem.text for problem in error.problems)
    match fault["type"]:
        case "missing" | "union_tag_not_found":
            return say("A value that is needed is missing.")
        case "too_short" | "string_too_short":
            return say("It must not be empty.")
        case "extra_forbidden":
            return say("There is no such field.")
        case "greater_than":
            return say("It must be above {limit:,.12g}.", limit=limits["gt"])
        case "greater_than_equal":
            return say("It must be at least {limit:,.12g}.", limit=limits["ge"])
        case "less_than_equal":
            return say("It must be at most {limit:,.12g}.", limit=limits["le"])
        case "float_parsing" | "float_type" | "finite_number":
            return say("It must be a finite number.")
        case "literal_error" | "union_tag_invalid":
            choices = limits.get("expected") or limits["expected_tags"]
            names = re.findall(r"'([^']*)'", choices)
            return say("It must be one of {choices}.", choices=", ".join(f"'{n}'" for n in names))
    return say("It is not valid ({detail}).", detail=fault["msg"][:200])

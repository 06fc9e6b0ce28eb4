"""How two studies differ, part by part and in words. A new field of `Study` needs only a label."""

from dataclasses import fields
from typing import TYPE_CHECKING

from railrisk.core.text import Text, joined, plural, say, say_in
from railrisk.parameters.declarations import catalogue
from railrisk.parameters.settings import Settings
from railrisk.study.model import EARLIER_SCHEMAS, Study
from railrisk.study.release import release_change
from railrisk.tables import Table

if TYPE_CHECKING:
    from railrisk.study.measures import Measure

# Ends the name of a table that was changed in a form, and so is no longer its file.
EDITED_SUFFIX = " (edited)"
_PART_LABELS = {
    "network": say_in("part of a study", "network"),
    "paths": say_in("part of a study", "paths"),
    "wells": say_in("part of a study", "wells"),
    "sites": say_in("part of a study", "sites"),
    "cells": say_in("part of a study", "population cells"),
    "settings": say_in("part of a study", "edition and sliders"),
    "comments": say_in("part of a study", "comments"),
    "measures": say_in("part of a study", "measures"),
    "ranges": say_in("part of a study", "ranges of uncertainty"),
    "stretches": say_in("part of a study", "stretches"),
    "title_block": say_in("part of a study", "title block"),
    "release": say_in("part of a study", "gas release"),
    **dict.fromkeys(
        (*EARLIER_SCHEMAS, "earlier_settings", "same_edition"),
        say_in("part of a study", "earlier screening"),
    ),
}
_OTHER_PART = say_in("part of a study", "other inputs")


def parts_of(study: Study) -> dict[str, object]:
    return {part.name: getattr(study, part.name) for part in fields(Study)}


def tables_in(study: Study) -> dict[str, Table]:
    """Every table, also those that no rating reads."""
    return {name: part for name, part in parts_of(study).items() if isinstance(part, Table)}


def differing_parts(first: Study, second: Study) -> list[str]:
    others = parts_of(second)
    return [name for name, part in parts_of(first).items() if not _same(part, others[name])]


def part_labels(parts: list[str]) -> Text:
    return joined(dict.fromkeys(_PART_LABELS.get(part, _OTHER_PART) for part in parts), ", ")


def change_name(before: Study, after: Study) -> Text:
    """What the user did, in a few words. It may hold the user's own text."""
    parts = differing_parts(before, after)
    if "network" in parts and before.network.source != after.network.source:
        return say("load {file}", file=after.network.source.name)
    if parts == ["settings"]:
        return _settings_change(before.settings, after.settings)
    if parts == ["measures"]:
        return _measures_change(before.measures, after.measures)
    if parts == ["release"]:
        return release_change(before.release, after.release)
    if parts == ["comments"]:
        changed = {segment for segment, _ in before.comments.items() ^ after.comments.items()}
        if len(changed) == 1:
            return say("comment on {segment}", segment=changed.pop())
    if len(parts) == 1 and parts[0] in tables_in(before) | tables_in(after):
        return _table_change(parts[0], getattr(before, parts[0]), getattr(after, parts[0]))
    return part_labels(parts)


def _same(first: object, second: object) -> bool:
    if first is second:
        return True
    if isinstance(first, Table) and isinstance(second, Table):
        return first.digest == second.digest
    return first == second


def _settings_change(before: Settings, after: Settings) -> Text:
    if before.edition != after.edition:
        return say("edition {edition}", edition=after.edition)
    names = {name for name, _ in set(before.changes) ^ set(after.changes)}
    if len(names) != 1:
        if names.isdisjoint(after.changed):
            return plural("reset {count} change", "reset {count} changes", len(names))
        return plural("{count} parameter", "{count} parameters", len(names))
    parameter = catalogue()[names.pop()]
    label, value = parameter.full_label, after[parameter.name]
    if isinstance(value, bool):
        return (
            say("{parameter} on", parameter=label)
            if value
            else say("{parameter} off", parameter=label)
        )
    if value is None:
        return say("{parameter} not set", parameter=label)
    if isinstance(value, str):
        return label
    return joined([label, say("{value:g}", value=value), parameter.unit])


def _measures_change(before: "tuple[Measure, ...]", after: "tuple[Measure, ...]") -> Text:
    old, now = ({measure.id: measure for measure in side} for side in (before, after))
    added, removed = now.keys() - old.keys(), old.keys() - now.keys()
    if len(added) == 1 and not removed:
        return say("add “{measure}”", measure=now[added.pop()].name)
    if len(removed) == 1 and not added:
        return say("remove “{measure}”", measure=old[removed.pop()].name)
    gone = [measure for measure in before if measure not in after]
    new = [measure for measure in after if measure not in before]
    if len(gone) != 1 or len(new) != 1:
        return part_labels(["measures"])
    if new[0].enabled == gone[0].enabled:
        return say("edit “{measure}”", measure=new[0].name)
    if new[0].enabled:
        return say("switch on “{measure}”", measure=new[0].name)
    return say("switch off “{measure}”", measure=new[0].name)


def _table_change(part: str, before: Table | None, after: Table | None) -> Text:
    if after is None:
        return say("remove {table}", table=part_labels([part]))
    own_names = () if before is None else (before.source.name, before.source.name + EDITED_SUFFIX)
    if after.source.name not in own_names:
        return say("load {file}", file=after.source.name)
    return say("edit {table}", table=part_labels([part]))

"""Which header is which column."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import lru_cache

from railrisk.core.messages import Message, assumption, info, warning
from railrisk.core.text import Text, joined, listed, say, some_of
from railrisk.tables.findings import Findings, shortened
from railrisk.tables.schema import Column, Schema, with_detail
from railrisk.tables.vocabulary import doubtful_headers, fold, is_remark, other_headers, words_of

KEEP_PREFIX = "note_"
UNNAMED = "column %d"
REPEAT_MARK = " (%d)"

_REPEATED = re.compile(r" \(\d+\)$")
# In braces, since square brackets hold units, and km is a column too.
_NAMED_COLUMN = re.compile(r" \{(\w+)\}$")
_UNIT_SUFFIX = re.compile(r"_(m|t|kmh|deg|l_min|per_day|per_km_year|per_km2|share|factor|class)$")
_LOOK_ALIKE, _SAME_STEM = 0.82, 0.86
_LONGEST_HEADER = 120
_UNIT_SPELLINGS = {  # not for people
    "t/year": ("t", "t/a", "t/Jahr", "t/an", "t/anno", "Tonnen", "tonnes", "tonnellate"),
    "persons": ("Pers.", "Personen", "personnes", "persone"),
    "persons/km²": ("per km2", "pro km2", "par km2", "km2", "Pers./km2", "hab./km2", "ab./km2"),
    "per day": ("pro Tag", "par jour", "al giorno", "1/d"),
    "°": ("Grad", "degrés", "gradi", "degrees"),
}


@dataclass
class Headers:
    """What a table's headers were recognised as.

    `columns` maps headers to columns, and `near_misses` to the columns that they resemble.
    """

    columns: dict[str, Column] = field(default_factory=dict)
    neighbours: dict[str, Column] = field(default_factory=dict)
    repeats: dict[str, str] = field(default_factory=dict)
    near_misses: dict[str, list[Column]] = field(default_factory=dict)
    unknown: list[str] = field(default_factory=list)


def distinct_headers(headers: Sequence[object]) -> list[str]:
    """The headers, trimmed and made distinct.

    A repeated header becomes `Line (2)`, and an empty one is named by its place.
    """
    names: dict[str, None] = {}
    for position, header in enumerate(headers, start=1):
        name = base = " ".join(str(header).replace("\ufeff", "").split()) or UNNAMED % position
        count = 1
        while name in names:
            count += 1
            name = base + REPEAT_MARK % count
        names[name] = None
    return list(names)


def labelled_headers(schema: Schema) -> dict[str, str]:
    """The headers for people, such as `Speed (km/h) {speed_kmh}`.

    When they are read back, the name counts and no translation does.
    """
    columns = (*schema.neighbours, *schema.columns)
    return {column.name: labelled_header(column.label_with_unit, column.name) for column in columns}


def labelled_header(label: str, name: object) -> str:
    return f"{label} {{{name}}}"


def without_labels(headers: Sequence[str], schema: Schema) -> dict[str, str]:
    """The names of labelled headers that the schema does not know, such as a result's."""
    return {
        header: named[1]
        for header in headers
        if (named := _NAMED_COLUMN.search(header))
        and named[1] not in headers
        and not recognise(header, schema)
    }


def recognise(header: str, schema: Schema) -> Column | None:
    """The schema's own column or neighbour that a header stands for."""
    return _recognise(header, _spellings(schema))


def match_headers(headers: Sequence[str], schema: Schema) -> Headers:
    spellings, own = _spellings(schema), {column.name for column in schema.columns}
    found, taken = Headers(), dict[str, str]()
    known = {header: column for header in headers if (column := _recognise(header, spellings))}

    def translated(header: str) -> bool:
        return fold(_REPEATED.sub("", header)) != fold(known[header].name)

    # A column's own name wins over a translation, which then passes through.
    for header in sorted(known, key=translated):
        column = known[header]
        first = taken.setdefault(column.name, header)
        if first == header:
            (found.columns if column.name in own else found.neighbours)[header] = column
        elif column.name not in own:
            found.unknown.append(header)
        elif translated(first) == translated(header) and _affects_results(column):
            found.repeats[header] = first
        else:
            found.unknown.append(header)
    present = {known[header].instead_of or name for name, header in taken.items()}
    for header in headers:
        if header in known or header.lower().startswith((KEEP_PREFIX, *schema.prefixes)):
            continue
        alike = [
            column
            for column in _look_alikes(header, schema)
            if column.name in own and _affects_results(column)
            # A text column may well be meant: segment_name for segment.
            if column.kind == "text" or not is_remark(header)
        ]
        absent = [column for column in alike if (column.instead_of or column.name) not in present]
        # Beside its look-alike, such as residents_50_old beside residents_50, it hides nothing.
        if absent and (alike[0] in absent or not _has_numbers_of(header, alike[0])):
            found.near_misses[header] = absent
        else:
            found.unknown.append(header)
    return found


def report_headers(found: Headers, findings: Findings) -> None:
    for header, first in found.repeats.items():
        message = say(
            "It gives {column} a second time, after '{first}'.",
            column=found.columns[first].name,
            first=first,
        )
        findings.refuse(header, message, say("Keep one of the two."))
    for header, columns in found.near_misses.items():
        names = listed(map(_with_unit, columns[:2]), either=True)
        findings.refuse(
            shortened(header),
            say(
                "The header is unknown, but looks like {columns}, which the table lacks.",
                columns=names,
            ),
            say(
                "Rename it, or name it {header} to keep it without using it.",
                header=KEEP_PREFIX + shortened(header),
            ),
            meant=[column.name for column in columns],
        )


def report_unused(found: Headers, findings: Findings) -> None:
    """Tells of the columns that are not used.

    Numbers that go unused may be missing from a result. Words are mostly the user's remarks.
    """
    if found.unknown:
        names = some_of(map(shortened, found.unknown), 40)
        text = say("Not used, and kept as they are: {headers}.", headers=names)
        tell = warning if findings.unused_numbers else assumption
        findings.note(tell("columns_not_used", text))


def translation_messages(found: Headers) -> list[Message]:
    translated = {
        header: _with_unit(column)
        for header, column in (found.columns | found.neighbours).items()
        if fold(header) != fold(column.name)
    }
    # Translators: a list of pairs such as "'Gleistyp' as track_type".
    text = say("Read {pairs}.", pairs=header_pairs(translated))
    return [info("headers_translated", text)] if translated else []


def header_pairs(columns: Mapping[str, str]) -> Text:
    """Lists headers, each with the column that it is read as."""
    pairs = (say("'{header}' as {column}", header=h, column=c) for h, c in columns.items())
    return joined(pairs, ", ")


def _with_unit(column: Column) -> str:
    return with_detail(column.name, column.shown_unit)


def _affects_results(column: Column) -> bool:
    return column.name not in ("name", "line") and not column.only_describes


def _has_numbers_of(header: str, column: Column) -> bool:
    return set(re.findall(r"\d\d+", column.name)) <= set(re.findall(r"\d+", header))


def _recognise(header: str, spellings: dict[str, Column]) -> Column | None:
    named = _NAMED_COLUMN.search(_REPEATED.sub("", header))
    if named and not header.lower().startswith(KEEP_PREFIX):
        column = spellings.get(fold(named[1]))
        if column is not None and column.name == named[1]:
            return column
    # A shapefile cuts jobs_2500_per_km2 down to jobs_2500_.
    if len(header) > _LONGEST_HEADER or header.strip().endswith("_"):
        return None
    return spellings.get(fold(_REPEATED.sub("", header)))


@lru_cache(maxsize=32)
def _spellings(schema: Schema) -> dict[str, Column]:
    """The column for each spelling of a header, alone and with the column's unit.

    With another unit it is a near miss.
    """
    columns = (*schema.neighbours, *schema.columns)
    spellings = {}
    for column in columns:
        units = [fold(unit) for unit in (column.unit, *_UNIT_SPELLINGS.get(column.unit, ()))]
        for unit in filter(None, units):
            spellings[fold(_UNIT_SUFFIX.sub("", column.name)) + unit] = column
        for header in (column.name, *other_headers(column, schema.name)):
            spellings |= {fold(header) + unit: column for unit in ("", *units)}
    return spellings | {fold(column.name): column for column in columns}


@lru_cache(maxsize=4096)
def _look_alikes(header: str, schema: Schema) -> tuple[Column, ...]:
    """The columns that the header resembles, the likeliest first."""
    header = header[:_LONGEST_HEADER]
    scored = []
    for column in (*schema.columns, *schema.neighbours):
        names = (
            column.name,
            *other_headers(column, schema.name),
            *doubtful_headers(column, schema.name),
        )
        if score := max(_likeness(header, name) for name in names):
            scored.append((score, column))
    return tuple(column for _, column in sorted(scored, key=lambda pair: -pair[0]))


def _likeness(header: str, name: str) -> float:
    """How much a header resembles a name, or 0 where the two are not alike."""
    given, known = fold(header), fold(name)
    if given == known:
        return 1.0
    letters, stem = _letters(header), _letters(_UNIT_SUFFIX.sub("", name))
    if len(known) < 4 or len(given) < 3 or not letters or not stem:
        return 0.0
    words = set(words_of(header))
    alike = (
        # Another unit, year or radius; a name cut short or without a word; another order.
        (len("".join(stem)) >= 4 and letters[: len(stem)] == stem)
        or (len("".join(letters)) >= 6 and known.startswith("".join(letters)))
        or (len(given) >= 4 and len(words) > 1 and words <= set(words_of(name)))
        or sorted(given) == sorted(known)
        or sorted(header.lower()) == sorted(name.lower())
        or _close(given, known, _LOOK_ALIKE)
        or (len(stem[0]) >= 5 and _close("".join(letters[: len(stem)]), "".join(stem), _SAME_STEM))
    )
    return max(SequenceMatcher(None, given, known).ratio(), 0.01) if alike else 0.0


@lru_cache(maxsize=8192)
def _letters(text: str) -> tuple[str, ...]:
    return tuple(word for word in words_of(text) if not word.isdigit())


def _close(first: str, second: str, least_ratio: float) -> bool:
    # Each letter that only one of the two has lowers the ratio, and counting those is far quicker.
    if len(set(first) ^ set(second)) > (1 - least_ratio) * (len(first) + len(second)):
        return False
    return SequenceMatcher(None, first, second).ratio() >= least_ratio

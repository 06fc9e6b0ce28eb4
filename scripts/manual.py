"""Fills the generated blocks of the manual: `python -m scripts.manual [FILE...]`.

A block lies between `<!-- generated: KIND ARGS -->` and `<!-- end generated -->`:

    readings TOPIC   data/readings/TOPIC.toml
    parameters       every parameter, by group
    columns NAME     a schema or a tuple of columns in railrisk.tables.schemas, by its constant
    columns others   the schemas that no other block of the page shows in full
    commands         every command with its options
    glossary         data/glossary.toml
    sources          what the letters P, U, E and C stand for, as far as the page cites them
"""

import importlib
import pkgutil
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import typer

from railrisk.cli import commands
from railrisk.parameters import listing as parameter_tables
from railrisk.parameters.declarations import Parameter, group_titles, show_value
from railrisk.parameters.glossary import glossary
from railrisk.parameters.readings import topics
from railrisk.tables import Column, Schema, schemas
from railrisk.tables.schemas.prepare_columns import GIVEN_COLUMNS
from railrisk.tables.schemas.worst_ends import ANY, INPUTS

ROOT = Path(__file__).resolve().parents[1]
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("data/**/*.md")])
_BLOCK = re.compile(r"(<!-- generated: (.*?) -->\n)((?s:.*?))(<!-- end generated -->)")
# This many columns that differ only in name and in the end of the label share one row,
# and an argument of this many commands is explained once.
_SHARED_ROW_FROM = 3
_LISTED_NAMES = 12
_LONG_HELP = 120
_UNSAID = re.compile(r"\[required\]|Use a number from |Use one of ")
_REPORTS = {
    "P": "the 2014 method for people",
    "E": "the 2014 method for the environment",
    "U": "the 2023 update",
    "C": "the report on toxic heavy gases",
}
_CITATION = re.compile(r"(?<![°\w])([PEUC]) (?:A?\d|table|figure|annex|formula|footnote|chapter)")


def filled(page: str) -> str:
    """The page with every block up to date."""
    requests = [match[2].split() for match in _BLOCK.finditer(page)]
    if len(requests) != page.count("<!-- generated:"):
        raise ValueError("A generated block has no end.")
    page = _BLOCK.sub(lambda m: f"{m[1]}{_content(m[2].split(), requests)}\n{m[4]}", page)
    # Last, since the other blocks cite reports too.
    sources = _sources(cited_reports(page))
    return _BLOCK.sub(lambda m: f"{m[1]}{sources}\n{m[4]}" if m[2] == "sources" else m[0], page)


def cited_reports(page: str) -> list[str]:
    found = set(_CITATION.findall(" ".join(page.split())))
    return [letter for letter in _REPORTS if letter in found]


def _sources(letters: Sequence[str]) -> str:
    named = "; ".join(f"**{letter}** is {_REPORTS[letter]}" for letter in letters)
    return f"{named}."


def _content(request: list[str], all_requests: list[list[str]]) -> str:
    match request:
        case ["readings", topic] if topic in topics():
            readings = topics()[topic].readings
            return "\n".join(f"- **{r.title}.** {r.text} ({r.source})" for r in readings)
        case ["parameters"]:
            return "\n\n".join(_parameter_sections())
        case ["columns", "others"]:
            return _other_schemas(
                [r[1] for r in all_requests if r[0] == "columns" and r != request]
            )
        case ["columns", name]:
            earlier = all_requests[: all_requests.index(request)]
            named = [r[1] for r in earlier if r[0] == "columns" and r[1] != "others"]
            shown = {_row_of(column) for other in named for column in _columns_named(other)}
            return "\n\n".join(_new_columns(_columns_named(name), shown))
        case ["commands"]:
            return "\n\n".join(_command_sections())
        case ["worst", "ends"]:
            return _worst_ends()
        case ["sources"]:
            return ""
        case ["glossary"]:
            terms = glossary()
            return _table(list(terms.columns), terms.to_numpy())
    raise ValueError(f"Nothing generates '{' '.join(request)}'.")


def _worst_ends() -> str:
    """The inputs that share an end and its source stand in one row."""
    rows: dict[tuple[str, str], dict[str, None]] = {}
    for own in (own for inputs in INPUTS.values() for own in inputs):
        end = (
            "" if own.worst == ANY else "none" if own.is_unbounded else f"`{show_value(own.worst)}`"
        )
        name = re.sub(r"_\d+$", "_*", own.name)
        rows.setdefault((end, own.source), {})[f"`{name}`"] = None
    return _table(
        ("input", "worst-case value", "why"), ((", ".join(n), *key) for key, n in rows.items())
    )


def _table(header: Sequence[str], rows: Iterable[Iterable[str]]) -> str:
    """Columns that are empty throughout are left out."""
    body = [[" ".join(cell.split()).replace("|", r"\|") for cell in row] for row in rows]
    kept = [i for i in range(len(header)) if any(row[i] for row in body)]
    lines = [header, ["---"] * len(header), *body]
    return "\n".join("| " + " | ".join(line[i] for i in kept) + " |" for line in lines)


def _modules(package: ModuleType) -> list[ModuleType]:
    found = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    return [importlib.import_module(module.name) for module in found]


def _parameter_sections() -> Iterator[str]:
    for group, title in group_titles().items():
        yield f"## {title}"
        families = [f for f in parameter_tables.families().values() if f[0].group == group]
        if singles := [members[0] for members in families if not members[0].key]:
            header = ("name", "value", "range", "meaning", "source")
            yield _table(header, map(_single_value, singles))
        for members in families:
            if members[0].key:
                yield from _family(members)


def _single_value(parameter: Parameter) -> tuple[str, ...]:
    runs = parameter_tables.edition_runs([parameter])
    values = [
        show_value(value) + (f" ({editions})" if len(runs) > 1 else "")
        for editions, (value,) in runs.items()
    ]
    return (
        f"`{parameter.name}`",
        f"{'; '.join(values)} {parameter.unit}",
        parameter_tables.allowed_values(parameter),
        f"{parameter.label}{_role(parameter)}. {parameter.help}",
        "" if parameter.role == "what_if" else parameter.source,
    )


def _family(members: Sequence[Parameter]) -> Iterator[str]:
    first = members[0]
    unit = f", {first.unit}" if first.unit else ""
    about = (
        f"**{first.label}**{unit}{_role(first)}. {first.help} "
        f"Range: {parameter_tables.allowed_values(first)}. Source: {first.source}."
    )
    grid = parameter_tables.grid(members)
    by_edition = any(map(parameter_tables.differs_by_edition, members))
    if len(grid) == 1 and not grid.index[0][0]:
        values = ", ".join(f"`{key}` {value}" for key, value in grid.iloc[0].items())
        yield f"{about}\n`{first.family}.` with {values}."
        return
    yield about
    rows = (
        (f"`{first.family}.{row}{'.' if row else ''}`", editions if by_edition else "", *values)
        for (row, editions), values in zip(grid.index, grid.to_numpy(), strict=True)
    )
    yield _table(["name", "editions", *(f"`{key}`" for key in grid)], rows)


def _role(parameter: Parameter) -> str:
    label = parameter_tables.ROLE_LABELS[parameter.role].lower()
    return "" if parameter.role == "method" else f" ({label})"


@cache
def _constants() -> dict[str, Any]:
    modules = _modules(schemas)
    return {name: value for m in modules for name, value in vars(m).items() if name.isupper()}


def _columns_named(name: str) -> Sequence[Column]:
    if name not in _constants():
        raise ValueError(f"No schema and no columns are called {name}.")
    declared = _constants()[name]
    return declared.columns if isinstance(declared, Schema) else tuple(declared)


def _other_schemas(named: list[str]) -> str:
    """Each schema with its own columns, and the names of those that the page has explained."""
    shown = {_row_of(column) for name in named for column in _columns_named(name)}
    sections = []
    for name, schema in _constants().items():
        if not isinstance(schema, Schema) or name in named:
            continue
        rows = set(map(_row_of, schema.columns))
        known = {row[0] for row in rows} <= {row[0] for row in shown}
        if not (known and _is_network(schema)):
            sections.append(f"### {name.replace('_', ' ').capitalize()}")
            sections += _new_columns(schema.columns, shown)
        shown |= rows
    return "\n\n".join(sections)


def _new_columns(
    columns: Sequence[Column], shown: set[tuple[str, str, str, bool]]
) -> Iterator[str]:
    """A table of the columns that the page has not shown, and the names of the others."""
    if own := [column for column in columns if _row_of(column) not in shown]:
        yield _column_table(own)
    common = [column for column in columns if column not in own]
    names = [f"`{column.name}`" for column in common]
    given = {column.name for column in GIVEN_COLUMNS}
    if given <= {column.name for column in columns} and len(common) > _LISTED_NAMES:
        names = [f"`{column.name}`" for column in common if column.name not in given]
        names.append("the network's columns that describe line, traffic, people and water")
    if names:
        yield f"{'Also, as' if own else 'As'} above: {', '.join(names)}."


def _is_network(schema: Schema) -> bool:
    return any(column.name == "segment" for column in schema.columns)


def _row_of(column: Column) -> tuple[str, str, str, bool]:
    return column.name, column.label, column.help, column.required


def _column_table(columns: Sequence[Column]) -> str:
    alike: dict[tuple[str, ...], list[Column]] = {}
    for column in columns:
        # A long explanation says what its columns are, whatever their labels.
        stem = "" if len(column.help) > _LONG_HELP else column.label.split(",")[0]
        key = (stem, column.help, _values(column), _if_empty(column))
        alike.setdefault(key, []).append(column)
    rows = []
    for (stem, help_text, values, if_empty), group in alike.items():
        entries = [(f"`{column.name}`", column.label) for column in group]
        if len(group) >= _SHARED_ROW_FROM:
            names = [name for name, _ in entries]
            listed = names if len(names) <= _LISTED_NAMES else [*names[:2], "…", names[-1]]
            entries = [(", ".join(listed), stem or group[0].label + ", and so on")]
        about = f". {help_text}" if help_text else ""
        rows += [(names, label + about, values, if_empty) for names, label in entries]
    return _table(("column", "meaning", "values", "if empty"), rows)


def _values(column: Column) -> str:
    if column.kind != "number":
        choices = ("yes", "no") if column.kind == "flag" else column.choices
        listed = ", ".join(f"`{word}`" for word in choices) or "text"
        return listed + (", unique" if column.unique else "")
    lowest, highest = show_value(column.minimum), show_value(column.maximum)
    # Limits of a billion and more only guard against overflow.
    if column.maximum < 1e9:
        span = f"{'above ' if column.above_minimum else ''}{lowest} to {highest}"
    elif column.minimum > -1e9:
        span = f"{'>' if column.above_minimum else '≥'} {lowest}"
    else:
        span = "number, in" if column.unit else "number"
    return f"{span} {column.unit}".strip() + (", unique" if column.unique else "")


def _if_empty(column: Column) -> str:
    if column.required:
        return "required"
    return "" if column.default is None else f"`{show_value(column.default)}`"


def _command_sections() -> Iterator[str]:
    """The arguments that several commands share, and then each command with its own."""
    helps = [_command_help(module) for module in _modules(commands)]
    uses = Counter(row for _, rows in helps for row in rows)
    shared = sorted(row for row, count in uses.items() if count >= _SHARED_ROW_FROM)
    yield from ("## Shared arguments", _table(("argument", "meaning"), shared))
    for head, rows in helps:
        yield head
        if own := [row for row in rows if row not in shared]:
            yield _table(("argument", "meaning"), own)
        flags = [row[0].split()[0].rstrip("`") for row in rows if row in shared and "--" in row[0]]
        if flags:
            yield f"[Shared](#shared-arguments): {', '.join(f'{flag}`' for flag in flags)}."


def _command_help(module: ModuleType) -> tuple[str, list[tuple[str, str]]]:
    name = module.__name__.rpartition(".")[2].replace("_", "-")
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    app.command(name)(module.command)
    command: Any = typer.main.get_command(app)
    context = typer.Context(command)
    usage, rows = [f"railrisk {name}"], []
    for option in command.params:
        if option.hidden:
            continue
        spelling, meaning = option.get_help_record(context)
        repeats = "..." if option.multiple or option.nargs == -1 else ""
        if not spelling.startswith("-"):
            spelling = option.name.upper()
        spelling += repeats
        if option.required or not spelling.startswith("-"):
            usage.append(spelling if option.required else f"[{spelling}]")
        # The line of usage shows what is required, and a table needs no imperative.
        rows.append((f"`{spelling}`", _UNSAID.sub("", meaning).strip()))
    if len(usage) <= len(rows):
        usage.append("[OPTIONS]")
    about = "\n".join(line.strip() for line in (command.help or "").splitlines())
    return f"## {name}\n\n{about}\n\n    {' '.join(usage)}", rows


def main(arguments: Sequence[str]) -> None:
    for path in [Path(argument) for argument in arguments] or PAGES:
        page = path.read_text(encoding="utf-8")
        if (current := filled(page)) != page:
            path.write_text(current, encoding="utf-8")
            print(f"Updated {path}")


if __name__ == "__main__":
    main(sys.argv[1:])

"""Tables whose cells have types: JSON records and Parquet."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import pyarrow as pa

from railrisk.core.errors import InputError
from railrisk.core.text import say
from railrisk.files.cut_short import cut_short_messages
from railrisk.files.encodings import as_utf8
from railrisk.files.inputs import MB, InputFile
from railrisk.files.table_search import FoundTable, without_blanks
from railrisk.files.wkb_columns import with_wkt
from railrisk.tables.headers import distinct_headers

_RECORDS_REMEDY = say("Give a list of records: {example}.", example='[{"id": "A1", ...}, ...]')
EXACT_INTEGERS = 2**53


def load_json(file: InputFile, shrink: Callable[[dict[str, Any]], Any] = dict) -> Any:
    """One document, or a list of the documents of JSON Lines. `shrink` is given each object."""

    def build(pairs: list[tuple[str, Any]]) -> Any:
        found = dict(pairs)
        if len(found) < len(pairs):
            keys = [key for key, _ in pairs]
            repeated = next(key for key in found if keys.count(key) > 1)
            raise file.error(
                say("A record has '{key}' twice.", key=repeated), say("Keep one of the two.")
            )
        return shrink(found)

    if file.size > file.limits.json_bytes:
        most = file.limits.json_bytes // MB
        raise file.too_large(say("The file exceeds the limit of {most:,} MB of JSON.", most=most))
    text = as_utf8(file)[0].read().decode("utf-8-sig").strip()
    file.check_shape(text.count("{") // 4, 1)
    decoder = json.JSONDecoder(object_pairs_hook=build, parse_constant=str, parse_int=_integer)
    documents, position = [], 0
    try:
        while position < len(text):
            document, position = decoder.raw_decode(text, position)
            documents.append(document)
            while position < len(text) and text[position].isspace():
                position += 1
    except json.JSONDecodeError as error:
        message = say(
            "The JSON is faulty at line {line}, character {character}: {reason}.",
            line=error.lineno,
            character=error.colno,
            reason=error.msg,
        )
        raise file.error(message, say("Correct it there, or export the file again.")) from error
    except RecursionError as error:
        raise file.damaged("JSON") from error
    return documents[0] if len(documents) == 1 else documents


def read_json(file: InputFile) -> FoundTable:
    records = load_json(file)
    if isinstance(records, dict):
        lists = [v for v in records.values() if isinstance(v, list) and v and _are_records(v)]
        plain = not any(isinstance(value, list | dict) for value in records.values())
        records = lists[0] if len(lists) == 1 else [records] if plain else None
    if not (isinstance(records, list) and _are_records(records)):
        raise file.error(say("The JSON holds no single list of records."), _RECORDS_REMEDY)
    # The JSON exports of open-data portals wrap each record's values in "fields".
    if all(isinstance(record.get("fields"), dict) for record in records):
        records = [record["fields"] for record in records]
    frame = without_blanks(frame_of_records(file, records))
    return FoundTable(frame, cut_short_messages(file, len(records)))


def frame_of_records(file: InputFile, records: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """The records as a table whose rows count from 1."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    file.check_shape(len(records), len(keys))
    try:
        columns = {
            _encodable(name): typed_column([record.get(key) for record in records])
            for name, key in zip(distinct_headers(keys), keys, strict=True)
        }
    except (UnicodeError, RecursionError) as error:
        raise file.damaged("JSON") from error
    return pd.DataFrame(columns, index=pd.RangeIndex(1, len(records) + 1))


def typed_column(values: Sequence[Any]) -> Any:
    """Numbers, flags or text where all cells agree; otherwise each cell keeps its own type."""
    kinds = set(map(type, values)) - {type(None)}
    if kinds - {int, float, bool, str}:
        values = [_plain(value) for value in values]
        kinds = set(map(type, values)) - {type(None)}
    if kinds == {bool}:
        return pd.array(values, dtype="boolean")
    if kinds <= {str}:
        return pd.array([value or None for value in values], dtype="str")
    if kinds == {int}:
        return pd.array(values, dtype="Int64" if None in values else "int64")
    if kinds <= {int, float}:
        return pd.array([math.nan if v is None else v for v in values], dtype="float64")
    return pd.array([_encodable(v) if isinstance(v, str) else v for v in values], dtype=object)


def read_parquet(file: InputFile) -> FoundTable:
    from pyarrow import parquet

    try:
        with file.open() as stream:
            about = parquet.read_metadata(stream)
            file.check_shape(about.num_rows, about.num_columns)
            size = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
            # Text is read as a dictionary, and measured, before it is spelled out.
            texts = [c.path for c in about.schema if c.physical_type == "BYTE_ARRAY"]
            file.check_unpacked(size)
            table = parquet.ParquetFile(stream, read_dictionary=texts).read()
            file.check_unpacked(sum(_spelled_out_bytes(column) for column in table.columns))
        table.validate(full=True)
        table, positions, messages = with_wkt(file, table)
        headers = distinct_headers(table.column_names)
        in_lv95 = [headers[position] for position in positions]
        return FoundTable(without_blanks(frame_of_arrow(table)), messages, in_lv95=in_lv95)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise file.damaged("Parquet") from error  # not for people


def frame_of_arrow(table: Any) -> pd.DataFrame:
    """Arrow's table as a frame whose rows count from 1.

    Binary columns and an index that pandas stored are left out.
    """
    columns = {}
    for name, column in zip(distinct_headers(table.column_names), table.columns, strict=True):
        if pa.types.is_dictionary(column.type):
            column = column.cast(column.type.value_type)
        kind = column.type
        if name.startswith("__index_level_") or kind in (pa.binary(), pa.large_binary()):
            continue
        if pa.types.is_float32(kind) or pa.types.is_decimal(kind):
            # Through its shortest text, so that 0.1 does not become 0.10000000149.
            column = column.cast(pa.string()).cast(pa.float64())
        if kind in (pa.string(), pa.large_string()):
            columns[name] = pd.array(column, dtype="str")
        elif pa.types.is_float64(column.type) or (
            (pa.types.is_integer(kind) or pa.types.is_boolean(kind)) and not column.null_count
        ):
            columns[name] = column.to_numpy()
        elif pa.types.is_temporal(kind):
            columns[name] = pd.array(column.cast(pa.string()), dtype="str")
        elif _holds_pairs(kind):
            columns[name] = typed_column([_as_dict(pairs) for pairs in column.to_pylist()])
        else:
            columns[name] = typed_column(column.to_pylist())
    return pd.DataFrame(columns, index=pd.RangeIndex(1, table.num_rows + 1), copy=False)


def _holds_pairs(kind: Any) -> bool:
    """A map, as QuackOSM writes tags, or the list of keys and values that other programs write."""
    if pa.types.is_map(kind):
        return True
    is_list = pa.types.is_list(kind) or pa.types.is_large_list(kind)
    inner = kind.value_type if is_list else pa.null()
    return bool(pa.types.is_struct(inner)) and [field.name for field in inner] == ["key", "value"]


def _as_dict(pairs: list[Any] | None) -> dict[str, Any] | None:
    def text(value: Any) -> Any:
        return value.decode(errors="replace") if isinstance(value, bytes) else value

    items = (pair.values() if isinstance(pair, dict) else pair for pair in pairs or () if pair)
    return {str(text(key)): text(value) for key, value in items} or None


def _spelled_out_bytes(column: Any) -> int:
    if not pa.types.is_dictionary(column.type):
        return int(column.nbytes)
    import pyarrow.compute as pc

    return sum(
        pc.sum(pc.binary_length(chunk.dictionary).take(chunk.indices)).as_py() or 0
        for chunk in column.chunks
    )


def _are_records(values: list[Any]) -> bool:
    return all(isinstance(value, dict) for value in values)


def _integer(digits: str) -> int | str:
    """A long id stays text, since a float would round it."""
    return int(digits) if len(digits) < 18 and abs(int(digits)) < EXACT_INTEGERS else digits


def _encodable(text: str) -> str:
    """The text, if it can be encoded.

    JSON can spell half of a surrogate pair, which no file can hold.
    """
    return text.encode().decode()


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False, default=str)
    return str(value)

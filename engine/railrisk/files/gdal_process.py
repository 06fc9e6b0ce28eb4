"""GDAL in a process of its own, with one driver and a limit on time and memory.

A few lines of DXF can unfold to billions of features, and a damaged geodatabase can crash its
reader. Neither may take the dashboard with it.
"""

import json
import os
import pickle
import subprocess
import sys
from collections.abc import Collection
from pathlib import Path

from railrisk.core.text import say
from railrisk.files.gdal_layers import Features, features_of
from railrisk.files.inputs import MB, InputFile

# A fixed allowance, and more for each MB of the file.
_MEMORY_MB, _MEMORY_MB_PER_MB = 600, 40
_SECONDS, _SECONDS_PER_MB = 10, 2
# The limit is on processor time. On a busy machine, the clock runs that much faster.
_CLOCK_FACTOR = 10
_SETTINGS = {
    # Degrees. The area of a circle comes out 0.005 % too small.
    "OGR_ARC_STEPSIZE": "1",
    # GDAL would drop what a block holds beyond 10,000 features.
    "DXF_FEATURE_LIMIT_PER_BLOCK": "-1",
    "DXF_MERGE_BLOCK_GEOMETRIES": "FALSE",
    # Or the id 007 would become 7.
    "GML_FIELDTYPES": "ALWAYS_STRING",
    "GML_SKIP_RESOLVE_ELEMS": "ALL",
    "GML_DOWNLOAD_SCHEMA": "NO",
    "LIBKML_RESOLVE_STYLE": "NO",
    "OGR_CSV_MAX_LINE_SIZE": "-1",
    "PROJ_NETWORK": "OFF",
    "OPENBLAS_NUM_THREADS": "1",
}
_DRIVERS = {
    "CSV": ("CSV",),
    "DXF": ("DXF",),
    "FileGDB": ("OpenFileGDB",),
    "GML": ("GML",),
    "KML": ("LIBKML", "KML"),
}


def read_apart(
    file: InputFile, path: Path, format_name: str, layers: Collection[str] | None = None
) -> dict[str, Features | None]:
    """The layers that hold features, by name. Those not among `layers` are None.

    `path` is a private copy of `file`, which is named in errors and sets the limits.
    """
    import pyogrio

    size_mb = sum(part.stat().st_size for part in path.parent.rglob("*")) / MB
    memory = int(_MEMORY_MB + _MEMORY_MB_PER_MB * size_mb) * MB
    seconds = int(_SECONDS + _SECONDS_PER_MB * size_mb)
    request = {
        "path": str(path),
        "layers": None if layers is None else list(layers),
        "rows": file.limits.rows,
        "cells": file.limits.cells,
        "memory_bytes": min(memory, 2 * file.limits.unpacked_bytes + _MEMORY_MB * MB),
        "seconds": seconds,
    }
    others = [name for name in pyogrio.list_drivers() if name not in _DRIVERS[format_name]]
    try:
        answer = subprocess.run(
            [sys.executable, "-P", str(Path(__file__).with_name("gdal_child.py"))],
            input=json.dumps(request).encode(),
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **_SETTINGS, "GDAL_SKIP": ",".join(others)},
            timeout=seconds * _CLOCK_FACTOR,
            check=True,
        )
    except subprocess.SubprocessError as error:
        message = say(
            "The {format} file is damaged, or takes more time or memory to read than is allowed.",
            format=format_name,
        )
        remedy = say("Export it again, with only the layer that is needed.")
        raise file.error(message, remedy) from error
    found: dict[str, Features | None] = {}
    for name, (rows, columns, content) in pickle.loads(answer.stdout).items():
        if layers is None or name in layers:
            file.check_shape(rows, columns)
        if content is not None and len(content[1]) != rows:
            raise file.damaged(format_name)
        if rows > 0:
            try:
                found[name] = content and features_of(*content)
            except (ValueError, TypeError, NotImplementedError) as error:
                raise file.damaged(format_name) from error
    return found

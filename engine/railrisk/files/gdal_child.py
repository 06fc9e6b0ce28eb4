"""The program that `gdal_process` starts: it reads one request, and writes what GDAL found.

It imports nothing of railrisk, so that it starts fast.
"""

import json
import pickle
import sys
import warnings
from contextlib import suppress
from typing import Any


def _limit(memory_bytes: int, seconds: int) -> None:
    """Limits the memory and the processor time of this process.

    Windows has no such limits; there the parent's time-out is the only one.
    """
    if sys.platform == "win32":
        return
    import resource

    limits = {resource.RLIMIT_DATA: memory_bytes, resource.RLIMIT_CPU: seconds}
    for kind, most in {**limits, resource.RLIMIT_CORE: 0}.items():
        with suppress(ValueError, OSError):
            resource.setrlimit(kind, (most, resource.getrlimit(kind)[1]))


def _layers(request: dict[str, Any]) -> dict[str, Any]:
    """Each layer by name: its numbers of features and fields, and its features if wanted."""
    import pyogrio

    path, found = request["path"], dict[str, Any]()
    listed = pyogrio.list_layers(path)
    with_geometry = [name for name, kind in listed if kind]
    for number, (name, _) in enumerate(listed):
        if with_geometry and name not in with_geometry:
            continue
        # By its number, since two folders of a KML file may have one name.
        about = pyogrio.read_info(path, layer=number, force_feature_count=True)
        rows, columns = about["features"], len(about["fields"])
        wanted = request["layers"] is None or name in request["layers"]
        content = None
        if wanted and 0 < rows <= request["rows"] and rows * columns <= request["cells"]:
            content = pyogrio.raw.read(
                path, layer=number, force_2d=True, return_fids=True, datetime_as_string=True
            )
        found[f"{name} ({number + 1})" if name in found else name] = (rows, columns, content)
    return found


def main() -> None:
    request = json.load(sys.stdin)
    # pyogrio would import these if it found them, which takes longer than most files do.
    sys.modules.update(dict.fromkeys(("pandas", "geopandas", "pyarrow", "pyproj", "shapely")))  # type: ignore[arg-type]
    _limit(request["memory_bytes"], request["seconds"])
    with warnings.catch_warnings(action="ignore"):
        pickle.dump(_layers(request), sys.stdout.buffer)


if __name__ == "__main__":
    main()

"""A downloaded file that only refines the result is left out if it cannot be read."""

from collections.abc import Collection
from dataclasses import replace

from railrisk.core.errors import InputError
from railrisk.core.messages import assumption
from railrisk.core.text import joined, say
from railrisk.download.catalogue import LABELS
from railrisk.download.folder import DownloadedData


def without_unreadable(
    data: DownloadedData, own: Collection[str], error: InputError
) -> DownloadedData | None:
    """The download without the files that `error` is about. None if any of them is needed."""
    kinds = {
        data.files[origin.kind].name: origin.kind
        for origin in data.origins
        if origin.downloaded and origin.kind in data.files.keys() - own
    }
    # A member of an archive is named after it, as in tunnels.zip/railways.shp.
    faults = {kinds.get(problem.file.partition("/")[0], ""): problem for problem in error.problems}
    if "" in faults or any(problem.code == "unknown_region" for problem in error.problems):
        return None
    if replace(data, failed=tuple(faults)).lacking:
        return None
    messages = [
        assumption(
            "unreadable_download",
            joined(
                [
                    say("{input}: the downloaded file cannot be used.", input=LABELS[kind]),
                    problem.message,
                ]
            ),
        )
        for kind, problem in faults.items()
    ]
    return replace(
        data,
        files={kind: path for kind, path in data.files.items() if kind not in faults},
        failed=(*data.failed, *faults),
        messages=(*data.messages, *messages),
    )

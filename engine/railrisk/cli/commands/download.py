import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from railrisk.api.download import checked_area, download_data, is_canton, policy_of, wanted_sets
from railrisk.cli.progress import progress_printer
from railrisk.cli.terminal import tell
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import joined, plural, say
from railrisk.download.catalogue import LABELS, LATEST, OSM, public_address, read_catalogue
from railrisk.download.folder import RECORD
from railrisk.download.overpass import for_area
from railrisk.download.plan import requests_by_host

EXIT_INCOMPLETE = 1


def command(
    bbox: Annotated[
        str | None, typer.Option(metavar="E1,N1,E2,N2", help=say("The area: two corners in LV95."))
    ] = None,
    region: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help=say("The area: a canton's two letters, or a municipality's name or number."),
        ),
    ] = None,
    country: Annotated[
        bool, typer.Option("--country", help=say("The area: all of Switzerland."))
    ] = False,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help=say("Folder for `prepare --from`."))
    ] = None,
    terrain: Annotated[
        bool, typer.Option("--terrain", help=say("Also the terrain tiles along the track."))
    ] = False,
    catalogue: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help=say("Other addresses, for a new year or a mirror.")),
    ] = None,
    refresh: Annotated[
        bool, typer.Option("--refresh", help=say("Request all anew, also what is in the cache."))
    ] = False,
    offline: Annotated[
        bool, typer.Option("--offline", help=say("Request nothing, and use the cache."))
    ] = False,
    skip: Annotated[
        list[str] | None,
        typer.Option(metavar="INPUT", help=say("Do not request this data set, such as platforms.")),
    ] = None,
    check: Annotated[
        bool,
        typer.Option("--check", help=say("Only say whether each address answers as expected.")),
    ] = False,
) -> None:
    """Download the open data on lines, stations, trains and people for an area."""
    if check:
        return _check(catalogue, offline)
    area = checked_area(bbox, region, country, terrain)
    if out is None:
        raise InputError(Problem(say("The folder is missing."), say("Give it as --out DIR.")))
    skip = [name.replace("-", "_") for name in skip or ()]
    sets = {k: v for k, v in wanted_sets(catalogue, terrain, skip).items() if k not in skip}
    if country or is_canton(region):
        sets.pop(OSM, None)
    planned = requests_by_host(for_area(sets, area.bbox), policy_of(refresh, offline))
    for host, kinds in planned.items():
        labels = joined((LABELS[kind] for kind in kinds), ", ")
        print(say("To be requested from {host}: {data}", host=host, data=labels), file=sys.stderr)
    if any(OSM in kinds for kinds in planned.values()):
        hint = say("The request for OpenStreetMap reveals your place. --skip osm leaves it out.")
        print(hint, file=sys.stderr)
    if planned:
        hint = say("If one hangs, press Ctrl+C and add --skip with its name. What arrived is kept.")
        print(hint, file=sys.stderr)
    data = download_data(
        bbox,
        out,
        region=region,
        country=country,
        terrain=terrain,
        catalogue=catalogue,
        refresh=refresh,
        offline=offline,
        skip=skip,
        progress=progress_printer(),
    )
    files = joined([*(path.name for path in data.files.values()), RECORD], ", ")
    summary = [say("Written to {folder}: {files}", folder=out, files=files)]
    if credits := dict.fromkeys(origin.credit for origin in data.origins if origin.sha256):
        summary.append(say("Data: {credits}", credits=joined(credits, "; ")))
    if "lines" in data.files:
        options = ["--from", str(out), "--fill", "switch_class=many", "--out", "network.csv"]
        summary.append(
            say(
                "Switch data are not public. To go on with the cautious class: {command}",
                command=shlex.join(["railrisk", "prepare", *options]),
            )
        )
    tell(data.messages, summary)
    if data.lacking:
        raise typer.Exit(EXIT_INCOMPLETE)
    return None


def _check(catalogue: Path | None, offline: bool) -> None:
    from railrisk.download.probing import probe_all

    if offline:
        raise InputError(Problem(say("Nothing can be checked offline."), say("Choose one.")))
    probes = probe_all(read_catalogue(catalogue))
    for probe in probes:
        name = joined([probe.source.kind, "" if probe.year == LATEST else probe.year])
        outcome = probe.fault or say("The address answers as expected.")
        print(
            joined([name, outcome], ": "), f"    {public_address(probe.source.address)}", sep="\n"
        )
    faulty = sum(probe.fault is not None for probe in probes)
    print(
        plural(
            "{count} of {all} addresses answers as expected.",
            "{count} of {all} addresses answer as expected.",
            len(probes) - faulty,
            all=len(probes),
        )
    )
    served = {probe.source.kind for probe in probes if probe.fault is None}
    if lost := dict.fromkeys(p.source.label for p in probes if p.source.kind not in served):
        print(say("No source is left for: {data}", data=joined(lost, ", ")))
    if faulty:
        raise typer.Exit(EXIT_INCOMPLETE)

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from railrisk.api.prepare import given_files, prepare_network, wanted_of
from railrisk.cli.options import SetOption, assignments, deliver_file, refuse_overwriting
from railrisk.cli.progress import progress_printer
from railrisk.cli.terminal import table_lines, tell
from railrisk.core.text import say
from railrisk.download.credited import origins_used
from railrisk.download.folder import read_folder
from railrisk.files.study_archive import STUDY_SUFFIX
from railrisk.parameters.declarations import DEFAULT_EDITION
from railrisk.prepare.balance import balance_in_words
from railrisk.prepare.inputs import KINDS
from railrisk.study.prepared import prepared_study_bytes


def _file(kind: str) -> Any:
    return typer.Option(f"--{kind.replace('_', '-')}", metavar="FILE", help=KINDS[kind].help)


def command(
    out: Annotated[
        Path,
        typer.Option(
            "--out",
            metavar="FILE",
            help=say(
                "The network: .csv, .xlsx, .parquet, .geojson or .gpkg; or a study, .railrisk, "
                "which keeps the population cells too. NAME.run.json and NAME.findings.csv are "
                "written beside it."
            ),
        ),
    ],
    folder: Annotated[
        Path | None,
        typer.Option(
            "--from",
            metavar="DIR",
            help=say("What `railrisk download` wrote. Any other option takes precedence."),
        ),
    ] = None,
    lines: Annotated[Path | None, _file("lines")] = None,
    residents: Annotated[Path | None, _file("residents")] = None,
    jobs: Annotated[Path | None, _file("jobs")] = None,
    stations: Annotated[Path | None, _file("stations")] = None,
    platforms: Annotated[Path | None, _file("platforms")] = None,
    operating_points: Annotated[Path | None, _file("operating_points")] = None,
    trains: Annotated[Path | None, _file("trains")] = None,
    goods: Annotated[Path | None, _file("goods")] = None,
    tunnels: Annotated[Path | None, _file("tunnels")] = None,
    switches: Annotated[Path | None, _file("switches")] = None,
    detectors: Annotated[Path | None, _file("detectors")] = None,
    speeds: Annotated[Path | None, _file("speeds")] = None,
    attributes: Annotated[Path | None, _file("attributes")] = None,
    federal_lines: Annotated[Path | None, _file("federal_lines")] = None,
    boundaries: Annotated[Path | None, _file("boundaries")] = None,
    osm: Annotated[Path | None, _file("osm")] = None,
    segments_from: Annotated[
        Path | None,
        typer.Option(
            metavar="NETWORK",
            help=say(
                "An earlier network or study. Its segments and ids are kept where the track is "
                "the same."
            ),
        ),
    ] = None,
    bbox: Annotated[
        str | None,
        typer.Option(
            metavar="E1,N1,E2,N2",
            help=say("Takes the segments that reach into it, in LV95. People beyond it count."),
        ),
    ] = None,
    region: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help=say(
                "Takes the segments that reach into a canton (ZH) or a municipality (Lenzburg, "
                "4201). Needs the boundaries."
            ),
        ),
    ] = None,
    ordinance_only: Annotated[
        bool | None,
        typer.Option(
            "--ordinance-only/--all-lines",
            help=say(
                "Takes only the lines and yards under the Major Accidents Ordinance. That is the "
                "default for a download of a region or the country."
            ),
        ),
    ] = None,
    fill: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN=VALUE", help=say("Sets a network column where no file does.")),
    ] = None,
    year: Annotated[
        int | None,
        typer.Option(help=say("The year of the stations' passengers. Default: the latest.")),
    ] = None,
    edition: Annotated[
        int, typer.Option(help=say("Decides the weights of the goods, switch classes and speeds."))
    ] = DEFAULT_EDITION,
    changes: SetOption = None,
) -> None:
    """Make a network table from line geometry, population and traffic files."""
    files = given_files(locals())
    data = read_folder(folder) if folder else None
    inputs = [*files.values(), segments_from]
    refuse_overwriting(out, [*inputs, *(data.files.values() if data else ())])
    prepared = prepare_network(
        **files,
        folder=data,
        segments_from=segments_from,
        bbox=bbox,
        region=region,
        ordinance_only=ordinance_only,
        fill=assignments(fill, "--fill"),
        year=year,
        edition=edition,
        parameters=assignments(changes),
        progress=progress_printer(),
    )
    record = prepared.record()
    if data:
        record["datasets"] = [asdict(origin) for origin in origins_used(data, files, prepared)]
    wanted = wanted_of(data, bbox, region, ordinance_only)
    bbox = bbox or ",".join(f"{edge:.10g}" for edge in wanted.box or ()) or None
    record["options"] = {"bbox": bbox, "fill": fill or [], "year": year}
    record["options"] |= {"region": wanted.region, "ordinance_only": wanted.ordinance_only}
    findings, run = f"{out.stem}.findings.csv", f"{out.stem}.run.json"
    content = prepared_study_bytes(prepared) if out.suffix == STUDY_SUFFIX else prepared.network
    moved = deliver_file(out, content, inputs, record, {findings: prepared.findings})
    summary = [
        say("Network: {summary}", summary=prepared.summary),
        say(
            "Written: {out}, with {findings} and {run} beside it",
            out=out,
            findings=findings,
            run=run,
        ),
        *table_lines(balance_in_words(prepared.messages)),
    ]
    tell([*prepared.messages, *moved], summary)

import inspect
from typing import Annotated, Any

import typer

from railrisk.api.gas import simulate_gas
from railrisk.cli.options import OutFolder, deliver
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import joined, say
from railrisk.files.writing import Content
from railrisk.gas.band import ACCURACY
from railrisk.gas.inputs import Input, inputs
from railrisk.gas.presets import presets
from railrisk.gas.words import reaches, release_sentence


def command(
    *,
    out: OutFolder,
    preset: Annotated[
        str | None,
        typer.Option(
            help=say(
                "Start from one of {presets}. Other flags change it.", presets=", ".join(presets())
            )
        ),
    ] = None,
    distances_m: Annotated[
        str | None,
        typer.Option(metavar="100,200", help=say("Rows of distances.csv. Default: 10 m to 10 km.")),
    ] = None,
    history_at_m: Annotated[
        float | None,
        typer.Option(
            help=say("Also write history.csv: concentration over time this far downwind.")
        ),
    ] = None,
    crosswind_m: Annotated[
        float,
        typer.Option(help=say("How far to the side of the centre line history.csv is taken.")),
    ] = 0.0,
    **release: str | None,
) -> None:
    """Calculate the concentration and lethality of a release of toxic gas."""
    if crosswind_m and history_at_m is None:
        raise InputError(
            Problem(say("--crosswind-m has no effect alone."), say("Add --history-at-m."))
        )
    result = simulate_gas(preset=preset, distances_m=distances_m, **release)
    contents: dict[str, Content] = {"distances.csv": result.distances}
    if not result.thresholds.empty:
        contents["thresholds.csv"] = result.thresholds
        contents["probits.csv"] = result.probits
        contents["rings.csv"] = result.rings
    if history_at_m is not None:
        contents["history.csv"] = result.history(history_at_m, crosswind_m)
    lines = [
        f"  {label:<22}{reach:>11}  {band}".rstrip()
        for label, reach, band in reaches(result.thresholds)
    ]
    deliver(
        out,
        contents,
        result.provenance,
        joined([release_sentence(result), *lines, *([ACCURACY] if lines else [])], "\n"),
    )


def _flag(entry: Input) -> inspect.Parameter:
    """The command's flag for an input.

    It is taken as text, so that the declaration checks it and words the message.
    """
    default = (
        "" if entry.default is None else say("Default: {value}.", value=entry.show(entry.default))
    )
    needed = say("Needed without a preset.") if entry.required else ""
    option = typer.Option(
        "--" + entry.name.replace("_", "-"),
        metavar="WORD" if entry.choices else "NUMBER",
        help=joined([joined([entry.label, entry.remedy], ": "), entry.help, default, needed]),
    )
    annotation: Any = Annotated[str | None, option]
    return inspect.Parameter(
        entry.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


# typer reads the flags from the signature, where the declared inputs take the place of **release.
_own = list(inspect.signature(command).parameters.values())[:-1]
_signature = inspect.Signature([*map(_flag, inputs().values()), *_own])
command.__signature__ = _signature  # type: ignore[attr-defined]
command.__annotations__ = {name: p.annotation for name, p in _signature.parameters.items()}

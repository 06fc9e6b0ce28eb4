from pathlib import Path
from typing import Annotated

import typer

from railrisk.analysis.answers import ANSWERED, with_answers
from railrisk.analysis.request import request_bytes
from railrisk.cli.options import NetworkArgument, deliver_file
from railrisk.cli.terminal import tell
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.files.study_archive import STUDY_SUFFIX
from railrisk.study.opening import open_study
from railrisk.study.storage import study_bytes
from railrisk.tables.schemas.network import NETWORK


def command(
    network: NetworkArgument,
    out: Annotated[
        Path,
        typer.Option(
            "--out",
            metavar="FILE",
            help=say(
                "The request (.xlsx). With --answers it is the study that has them (.railrisk)."
            ),
        ),
    ],
    answers: Annotated[
        Path | None, typer.Option(metavar="FILE", help=say("The request, filled in."))
    ] = None,
) -> None:
    """Write the questions to the railway and the canton, or take their answers into a study."""
    suffix = ".xlsx" if answers is None else STUDY_SUFFIX
    if out.suffix.lower() != suffix:
        message = say("The name of this file must end in {suffix}.", suffix=suffix)
        raise InputError(Problem(message, file=out.name))
    study, told = open_study(network, NETWORK), []
    if answers is None:
        content = request_bytes(study)
    else:
        study = with_answers(study, answers)
        told = [message for message in study.network.reading_messages if message.code == ANSWERED]
        content = study_bytes(study)
    moved = deliver_file(out, content, [network, answers])
    tell(moved, [*(message.with_file for message in told), say("Written: {out}", out=out)])

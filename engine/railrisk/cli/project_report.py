"""The end of a command that writes the report on one building project."""

from collections.abc import Iterable
from pathlib import Path

from railrisk.analysis.project import OUT_OF_REACH, assess_project, project_named
from railrisk.analysis.project_risk import local_risk
from railrisk.analysis.project_zone import ProjectZone
from railrisk.cli.options import deliver_file, remark_lines
from railrisk.cli.terminal import tell
from railrisk.core.errors import InputError
from railrisk.core.messages import Message
from railrisk.core.text import say
from railrisk.files.study_archive import STUDY_SUFFIX
from railrisk.study.model import Study
from railrisk.study.storage import study_bytes


def deliver_project(
    study: Study,
    name: str,
    out: Path,
    inputs: Iterable[Path | None] = (),
    messages: Iterable[Message] = (),
) -> None:
    """Writes the report on a project, or the study where `out` is named as one."""
    project = project_named(study, name)
    if (found := assess_project(study, project)) is None:
        raise InputError(OUT_OF_REACH.text)
    if out.suffix.lower() == STUDY_SUFFIX:
        content = study_bytes(study)
    else:
        from railrisk.report.document import statement_html

        content = statement_html(study, project).encode(errors="replace")
    moved, zone = deliver_file(out, content, inputs), ProjectZone(study, found)
    local = local_risk(found, study.settings).sentence if found.is_assessed else ""
    summary = [found.verdict.text, local, zone.location, zone.ordinance, zone.against_reference]
    tell(
        [*messages, *found.provenance.messages, *moved],
        [
            *filter(None, summary),
            *remark_lines(found.provenance),
            say("Written to {file}", file=out),
        ],
    )

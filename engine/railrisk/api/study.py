"""A study from a script: open, change, save and report."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

import pandas as pd

from railrisk.analysis.overview import overview_of
from railrisk.analysis.refusals import as_one_error
from railrisk.api.drawing import recast
from railrisk.core.errors import InputError, Problem
from railrisk.core.languages import LANGUAGES, language_of, speaking
from railrisk.core.text import listed, say
from railrisk.files import FileSource, TableSource, load_table, write_file
from railrisk.files.well_files import load_wells
from railrisk.screening.segments import Segments
from railrisk.study import model, opening
from railrisk.study.cells import cells_carried_over
from railrisk.study.opening import NetworkSource
from railrisk.study.title_block import TITLE_LABELS

if TYPE_CHECKING:
    from railrisk.study.measures import Measure


class Study(model.Study):
    """A network with all that belongs to its assessment.

    Each `with_` method gives a changed copy. Any function that takes a network takes a study.
    """

    def __repr__(self) -> str:
        tables = ", ".join(f"{n} {len(t):,}" for n, t in model.tables_of(self).items())
        return f"<Study {self.settings.edition}: {tables}; {[m.name for m in self.measures]}>"

    def table(self, name: str = "network") -> pd.DataFrame:
        """A copy of `network`, `paths`, `wells` or `sites` as it was given, without measures."""
        tables = model.tables_of(self)
        return tables[_known(name, tables)].given.copy()

    def with_table(self, name: str, source: TableSource) -> Self:
        """A copy with another `network`, `paths`, `wells` or `sites`, from a DataFrame or file."""
        schema = model.TABLE_SCHEMAS[_known(name, model.TABLE_SCHEMAS)]
        table = load_wells(source) if name == "wells" else load_table(source, schema)
        if name == "network":
            cells = cells_carried_over(self.cells, self.network, table)
            return replace(self, network=table, cells=cells)
        return replace(self, **{name: table})  # type: ignore[arg-type]

    def with_parameters(self, parameters: Mapping[str, object]) -> Self:
        """A copy with parameters changed by name, as `--set` does."""
        return replace(self, settings=self.settings.with_values(parameters))

    def with_measure(
        self, measure: Mapping[str, object], *, outline: FileSource | None = None
    ) -> Self:
        """A copy with a measure as `assess_measures` takes it, replacing one of the same name.

        A building project may take its place from the GIS file `outline`.
        """
        from railrisk.study.building_project import place_fields
        from railrisk.study.editing import misfit
        from railrisk.study.measures import parse_measure, with_changed, with_measure
        from railrisk.study.outline import read_place

        place = {} if outline is None else place_fields(read_place(outline)[0])
        new = parse_measure({**measure, **place})
        if problem := misfit(new, self.network):
            raise InputError(problem)
        if (old := self._measures_by_name.get(new.name)) is None:
            return replace(self, measures=with_measure(self.measures, new))
        new = new.model_copy(update={"id": old.id})
        return replace(self, measures=with_changed(self.measures, new))

    def without_measure(self, name: str) -> Self:
        from railrisk.study.measures import without_measure

        gone = self._measures_by_name[_known(name, self._measures_by_name)]
        return replace(self, measures=without_measure(self.measures, gone.id))

    def with_comment(self, segment: str, text: str) -> Self:
        Segments(self.network).position(segment)
        return replace(self, comments={**self.comments, segment: str(text)})

    def with_title_block(self, **texts: object) -> Self:
        """A copy with other texts in the title block of the network's report.

        They are title, client, author, date, version and own_data.
        """
        changed = {_known(name, TITLE_LABELS): str(text) for name, text in texts.items()}
        return replace(self, title_block=replace(self.title_block, **changed))

    def project_risk(self, name: str) -> pd.DataFrame:
        """A building project's ratios before and after: of segment, stretch and sub-element."""
        from railrisk.analysis.project import OUT_OF_REACH, assess_project, project_named
        from railrisk.analysis.project_risk import local_risk

        found = assess_project(self, project_named(self, name))
        if found is None or not found.is_assessed:
            raise InputError(OUT_OF_REACH.text if found is None else found.finding)
        return found.provenance.stamp(local_risk(found, self.settings).table)

    def save(self, path: str | Path) -> None:
        """Writes the file that the dashboard and every command open."""
        from railrisk.study.storage import study_bytes

        write_file(Path(path), study_bytes(self))

    def report(
        self, path: str | Path | None = None, *, project: str | None = None, language: str = "en"
    ) -> str:
        """The network's report, or that on one building `project`, as HTML; also put at `path`."""
        from railrisk.analysis.project import project_named
        from railrisk.report.document import report_html, statement_html

        with speaking(language_of(_known(language, LANGUAGES))):
            if project is not None:
                html = statement_html(self, project_named(self, project))
            elif faults := overview_of(self).faults:
                raise as_one_error(faults)
            else:
                html = report_html(self)
        if path is not None:
            write_file(Path(path), html.encode(errors="replace"))
        return html

    @property
    def _measures_by_name(self) -> "dict[str, Measure]":
        return {measure.name: measure for measure in self.measures}


def open_study(
    network: NetworkSource,
    *,
    edition: int | None = None,
    parameters: Mapping[str, object] | None = None,
) -> Study:
    """A saved study, or a new one around a network. The arguments are as for `assess_personnel`.

    Raises `InputError`, as do the study's methods.
    """
    return recast(opening.open_study(network, edition=edition, parameters=parameters), Study)


def _known(name: str, known: Mapping[str, object]) -> str:
    if name not in known:
        remedy = say("Use {choices}.", choices=listed(known, either=True)) if known else ""
        raise InputError(Problem(say("There is no '{name}'.", name=name), remedy))
    return name

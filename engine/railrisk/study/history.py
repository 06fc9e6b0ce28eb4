"""Undo and redo. Studies are immutable and share their tables, so a step costs next to nothing."""

from dataclasses import dataclass, replace

from railrisk.core.text import Text
from railrisk.study.changes import change_name, differing_parts, tables_in
from railrisk.study.model import Study

MOST_STEPS = 200
# Each edit of a table is a copy of it. This many cells take about 300 MB.
MOST_CELLS = 20_000_000


@dataclass(frozen=True)
class Step:
    """A change, and the study on its other side."""

    name: Text
    study: Study


@dataclass(frozen=True)
class History:
    """The present study, with the steps to undo and redo.

    In `done` and `undone`, the step next to the present is the last.
    """

    present: Study
    done: tuple[Step, ...] = ()
    undone: tuple[Step, ...] = ()

    def arrived_at(self, study: Study) -> "History":
        if study is self.present:
            return self
        if not differing_parts(self.present, study):
            return replace(self, present=study)
        step = Step(change_name(self.present, study), self.present)
        return History(study, _bounded((*self.done, step)))

    def undo(self) -> "History":
        if not self.done:
            return self
        step = self.done[-1]
        return History(step.study, self.done[:-1], (*self.undone, Step(step.name, self.present)))

    def redo(self) -> "History":
        if not self.undone:
            return self
        step = self.undone[-1]
        return History(step.study, (*self.done, Step(step.name, self.present)), self.undone[:-1])


def _bounded(steps: tuple[Step, ...]) -> tuple[Step, ...]:
    """The latest steps, and at least one."""
    cells: dict[int, int] = {}
    for count, step in enumerate(reversed(steps)):
        cells |= {id(table): table.frame.size for table in tables_in(step.study).values()}
        if count and (count == MOST_STEPS or sum(cells.values()) > MOST_CELLS):
            return steps[-count:]
    return steps

"""An edition and the parameters changed from it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.parameters.declarations import (
    DEFAULT_EDITION,
    EDITIONS,
    Role,
    Value,
    catalogue,
    find_parameter,
    members,
)


@dataclass(frozen=True)
class Settings:
    """An edition and the changed parameters, immutable and hashable.

    Change values with `with_values`, which checks them.
    """

    edition: int = DEFAULT_EDITION
    changes: tuple[tuple[str, Value], ...] = ()

    def __post_init__(self) -> None:
        if self.edition not in EDITIONS:
            editions = ", ".join(map(str, EDITIONS))
            message = say("There is no edition {edition}.", edition=self.edition)
            raise InputError(Problem(message, say("Use {editions}.", editions=editions)))

    @cached_property
    def changed(self) -> Mapping[str, Value]:
        return dict(self.changes)

    def with_values(self, values: Mapping[str, object]) -> "Settings":
        changed = dict(self.changes)
        problems: list[Problem] = []
        for name, given in values.items():
            try:
                changed[name] = find_parameter(name).parse(given)
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError(problems)
        differing = {name: v for name, v in changed.items() if v != self.official(name)}
        return Settings(self.edition, tuple(sorted(differing.items())))

    def with_edition(self, edition: int) -> "Settings":
        return Settings(edition).with_values(self.changed)

    def only(self, groups: Collection[str]) -> "Settings":
        """The settings with these groups' changes only: what one method sees, and its cache key."""
        kept = (change for change in self.changes if catalogue()[change[0]].group in groups)
        return Settings(self.edition, tuple(kept))

    def without(self, names: Collection[str]) -> "Settings":
        """The settings with these parameters, or whole families, back at the edition's values."""
        kept = (
            (name, value)
            for name, value in self.changes
            if name not in names and catalogue()[name].family not in names
        )
        return Settings(self.edition, tuple(kept))

    def changed_in_role(self, role: Role) -> dict[str, Value]:
        return {name: value for name, value in self.changes if catalogue()[name].role == role}

    def official(self, name: str) -> Value:
        return catalogue()[name].values[self.edition]

    def __getitem__(self, name: str) -> Value:
        return self.changed[name] if name in self.changed else self.official(name)

    def number(self, name: str) -> float:
        value = self[name]
        if not isinstance(value, float):
            raise TypeError(f"{name} is no number")
        return value

    def optional_number(self, name: str) -> float | None:
        return None if self[name] is None else self.number(name)

    def flag(self, name: str) -> bool:
        return self[name] is True

    def word(self, name: str) -> str:
        return str(self[name])

    def table(self, family: str) -> dict[str, float]:
        """The numbers of a table by key, such as `table("release_rate")["many"]`."""
        return {key: self.number(member.name) for key, member in members(family).items()}

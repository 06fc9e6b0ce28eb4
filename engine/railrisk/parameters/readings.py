"""Where a source is silent, garbled or wrong, and what this tool does there: `data/readings/`."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from railrisk.core.resources import DATA_DIR, load_toml
from railrisk.core.text import Text


@dataclass(frozen=True)
class Reading:
    title: Text
    text: Text
    source: Text


@dataclass(frozen=True)
class Topic:
    title: Text
    readings: tuple[Reading, ...]


@cache
def topics() -> Mapping[str, Topic]:
    """The topics of the readings, by the stem of their file."""
    stems = sorted(path.stem for path in (DATA_DIR / "readings").glob("*.toml"))
    return {stem: _topic(stem) for stem in stems}


def _topic(stem: str) -> Topic:
    content = load_toml(f"readings/{stem}.toml")
    readings = (
        Reading(*(Text(" ".join(entry[key].split())) for key in ("title", "text", "source")))
        for entry in content["reading"]
    )
    return Topic(Text(content["title"]), tuple(readings))

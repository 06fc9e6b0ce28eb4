"""The names that the example's tables hold in English, as a reader sees them."""

from railrisk.core.text import say

_SITES = (
    say("Main road on a bank"),
    say("Motorway beside a fast line"),
    say("Motorway behind a bund"),
    say("Valley road with a light barrier"),
    say("Road below an embankment"),
    say("Mountain road in a bend"),
    say("Bypass beside a freight yard"),
    say("Village street"),
    say("Forest road above a cutting"),
    say("Station car park"),
    say("Lakeside cycle path"),
    say("Street beside a shunting track"),
)
_TRANSLATED = {name.english: name for name in _SITES}
_WELL = "Invented well near "  # not for people


def shown_name(name: str) -> str:
    """The name of one of the example's sites or wells in the reader's language; others stay.

    >>> shown_name("Invented well near Olten"), shown_name("Grundwasser Gheid")
    ('Invented well near Olten', 'Grundwasser Gheid')
    """
    if name.startswith(_WELL):
        return str(say("Invented well near {town}", town=name.removeprefix(_WELL)))
    return str(_TRANSLATED.get(name, name))

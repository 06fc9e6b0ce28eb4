"""Who made a document, for whom and when."""

from dataclasses import dataclass

from railrisk.core.text import say, say_in

TITLE_LABELS = {
    "title": say_in("title block", "Title"),
    "client": say_in("title block", "Client"),
    "author": say_in("title block", "Author"),
    "date": say_in("title block", "Date"),
    "version": say_in("title block", "Version"),
    "own_data": say("Source and year of your own data"),
}


@dataclass(frozen=True)
class TitleBlock:
    """The title block of the documents.

    Without a `date`, a document bears the day on which it is made.

    The calculation annex cites `own_data` for the inputs that have no publisher's credit.
    """

    title: str = ""
    client: str = ""
    author: str = ""
    date: str = ""
    version: str = ""
    own_data: str = ""

"""The workbook of one segment and one risk, with its result on the first sheet."""

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import Text, joined, say, tr
from railrisk.core.version import __version__
from railrisk.environment.result import SpillAccidents
from railrisk.files.formula_book import Formula, Shaded, Sheet, formula_book_bytes
from railrisk.personnel.result import DeadlyAccidents
from railrisk.report.workbook import people, spills
from railrisk.report.workbook.book import ASSUMED_COLOUR, UNKNOWN_COLOUR, Book
from railrisk.screening.criteria import RATING_LABELS, RATINGS, UNCONFIRMED
from railrisk.screening.explanation import OUTSIDE_METHOD_TEXT
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.verdicts import RISK_LABELS, range_sentences, segment_titles, status_label
from railrisk.tables.schemas.network import DRAINAGES

# Each corner of the curve sums over all scenarios, so the work grows with their square.
MOST_SUBELEMENTS = 200


def segment_workbook(rated: IndicatorResult, segment: str) -> bytes:
    """A workbook whose formulas calculate one segment's rating.

    Raises `InputError` where the segment has no rating to explain, or is too long.
    """
    rows, accidents = rated.segmentation.rows_of(segment), rated.accidents
    if not rated.segmentation.assessed[rows].any():
        remedy = say("Choose another segment.")
        raise InputError(Problem(joined([segment, OUTSIDE_METHOD_TEXT], ": "), remedy))
    if len(rows) > MOST_SUBELEMENTS:
        message = say(
            "The segment has {count:,} sub-elements, and a workbook can calculate {most}.",
            count=len(rows),
            most=MOST_SUBELEMENTS,
        )
        raise InputError(Problem(message, say("Cut it into shorter segments.")))
    if isinstance(accidents, DeadlyAccidents):
        book = Book(rated, accidents.settings, segment, people.INPUTS)
        curve, unchanged = people.add_people_sheets(book, accidents.scenarios.leaves), "TRUE"
    else:
        assert isinstance(accidents, SpillAccidents)
        damage = accidents.tables.damage
        in_use = {
            "drainage": [DRAINAGES[code] for code in damage.surroundings.drainage[rows]],
            "well_l_min": damage.pumping.l_min[rows].tolist(),
        }
        book = Book(rated, accidents.settings, segment, spills.INPUTS[accidents.water], in_use)
        curve, unchanged = spills.add_spill_sheets(book, damage), _fixed_inputs_unchanged(book)
    result = _result(book, segment, curve, unchanged)
    return formula_book_bytes([result, *book.sheets], book.names)


def _fixed_inputs_unchanged(book: Book) -> str:
    """The formula that is true while the inputs are those for which the masses were worked out."""
    note = tr("The drainage and soil for which the masses were worked out.")
    sheet = book.add(Sheet("fixed", ["id", *spills.FIXED_INPUTS], note, {"id": 20}))
    for row in book.inputs.rows:
        cells = dict(zip(book.inputs.headers, row, strict=True))
        plain = {n: c.value if isinstance(c, Shaded) else c for n, c in cells.items()}
        sheet.append(**plain)
    differing = (
        f"SUMPRODUCT(1*({book.inputs.column(name)}<>{sheet.column(name)}))"
        for name in spills.FIXED_INPUTS
    )
    return f"{'+'.join(differing)}=0"


def _result(book: Book, segment: str, curve: Sheet, unchanged: str) -> Sheet:
    rated, row = book.rated, book.rated.row(segment)
    provenance = rated.provenance
    title = segment_titles(rated.segments[rated.segments["segment"] == segment]).iloc[0]
    first, second = tr("Item"), tr("Value")
    heading = tr("{risk}: {place}", risk=RISK_LABELS[rated.indicator], place=title)
    sheet = Sheet("result", [first, second], heading, {first: 52, second: 28})

    def add(label: object, value: object = None) -> str:
        sheet.rows.append([str(label) if isinstance(label, Text) else label, value])
        return sheet.cell(second, len(sheet.rows) - 1)

    quotients, band = curve.column("quotient"), book.parameter(f"{rated.indicator}_band_factor")
    highest = Formula(f"IF({unchanged},MAX({quotients}),NA())")
    book.names["ratio"] = add(say("Ratio, as this workbook calculates it"), highest)
    labels = ",".join(_quoted(RATING_LABELS[rating]) for rating in RATINGS)
    add(
        say("Band in which that ratio lies"),
        Formula(f"CHOOSE(1+(ratio>1/{band}^2)+(ratio>1/{band})+(ratio>1),{labels})"),
    )
    governing = f"INDEX({curve.column(curve.headers[1])},MATCH(ratio,{quotients},0))"
    add(
        say("Deaths at the governing point")
        if rated.indicator == "deaths"
        else say("Accident index at the governing point"),
        Formula(f'IF(ratio>0,{governing},"")'),
    )
    add(None)
    add(say("Ratio that railrisk gave"), float(row["ratio"]))
    add(say("Rating that railrisk gave"), str(status_label(row["status"], row["lacks"])))
    add(say("Edition of the method"), book.settings.edition)
    add(say("Version of railrisk"), __version__)
    for source in provenance.sources:
        add(say("Input file"), source.name)
    for name in provenance.measures:
        add(say("Measure worked into the inputs"), name)
    add(None)
    remarks = [say("Remark: {remark}.", remark=provenance.remark)] if provenance.remark else []
    for sentence in (*remarks, *range_sentences(rated, segment), *_how_to_read(rated)):
        add(sentence)
    add(Shaded(tr("Yellow: an assumed input, or a parameter that was changed."), ASSUMED_COLOUR))
    unknown = tr("Red: an unknown or incomplete input. With one, the ratio is only a lower bound.")
    add(Shaded(unknown, UNKNOWN_COLOUR))
    return sheet


def _how_to_read(rated: IndicatorResult) -> list[Text]:
    sentences = [
        say("Change a cell on the sheet “inputs” or “parameters”, and the ratio follows."),
        say("If the ratio is empty, allow editing, so that the workbook can calculate."),
        UNCONFIRMED.text,
        say(
            "P and E are the Federal Office of Transport's methods of 2014 for people and for the "
            "environment, and U is the update of 2023."
        ),
    ]
    if rated.indicator != "deaths":
        fixed = say(
            "The masses along the paths are values. They cannot follow another drainage or soil, "
            "so the ratio then shows an error."
        )
        sentences.insert(1, fixed)
    return sentences


def _quoted(text: Text) -> str:
    return '"' + str(text).replace('"', '""') + '"'

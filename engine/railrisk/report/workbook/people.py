"""The sheets of the risk to people: the formulas of `personnel.formulas`, in Excel's words."""

from collections.abc import Sequence

from railrisk.core.text import joined, tr
from railrisk.files.formula_book import Formula, Sheet
from railrisk.personnel.releases import RELEASE_KINDS
from railrisk.personnel.trees import PERIODS, PLACES, Leaf
from railrisk.report.workbook.book import FREQUENCY_FORMAT, RELEASE_NOTE, Book, is_yes, position_of
from railrisk.tables.schemas.network import ACCESS_CLASSES, PEOPLE_COLUMNS, PERSONNEL_SUBSTANCES

INPUTS = (
    *(f"{substance}_t" for substance in PERSONNEL_SUBSTANCES),
    *("un1017_share", "single_track", "access", "passenger_trains_per_day", "passengers_per_train"),
    *PEOPLE_COLUMNS,
    "extra_indoor_share",
)
_STREAMS = ("petrol", "propane", "chlorine_ordinary", "chlorine_improved")
_KINDS = [f"{substance}_{release}" for substance, release in RELEASE_KINDS]
_EVACUATIONS = ("petrol", "propane_day", "propane_night", "chlorine")


def add_people_sheets(book: Book, leaves: Sequence[Leaf]) -> Sheet:
    """Adds the sheets that calculate the risk to people, and returns that of the curve."""
    releases, local, present = _releases(book), _local_branches(book), _present(book)
    tree = _tree(book, leaves)
    note = tr(
        "Frequency = the sub-element's share of the segment × releases of the kind × the "
        "probabilities along the branches. Deaths = those in a train + lethality × people present, "
        "over all rings (P 2.5.1, formulas 2 to 4)."
    )
    headers = ["id", "scenario", "releases", "fixed", "sewer", "evacuation", "train"]
    formats = dict.fromkeys(["releases", "frequency"], FREQUENCY_FORMAT) | {"deaths": "0.0"}
    pairs = book.add(
        Sheet("scenarios", [*headers, "frequency", "deaths"], note, {"id": 20}, formats)
    )
    for row in range(len(book.rows)):
        for at, leaf in enumerate(leaves):
            # A leaf without a time of day kills nobody.
            period = leaf.period or PERIODS[0]
            evacuation = f"propane_{period}" if leaf.substance == "propane" else leaf.substance
            hit = f"MIN(1,{tree.cell('train_factor', at)}*{local.cell('traffic', row)})"
            people = present.span(f"{period}_{PLACES[0]}", f"{period}_{PLACES[-1]}", row)
            factors = f"{pairs.own('releases')}:{pairs.own('train')}"
            pairs.append(
                id=Formula(releases.cell("id", row)),
                scenario=leaf.scenario,
                releases=Formula(releases.cell(f"{leaf.substance}_{leaf.release}", row)),
                fixed=Formula(f"{tree.cell('probability', at)}*{tree.cell('domino_factor', at)}"),
                sewer=_branch(leaf, "sewer", local.cell("sewer", row)),
                evacuation=_branch(leaf, "evacuated", local.cell(f"evacuated_{evacuation}", row)),
                train=_branch(leaf, "train", hit),
                frequency=Formula(f"{releases.cell('weight', row)}*PRODUCT({factors})"),
                deaths=Formula(
                    f"{tree.cell('train_deaths', at)}*{local.cell('occupancy', row)}"
                    f"+SUMPRODUCT({tree.span(PLACES[0], PLACES[-1], at)},{people})"
                ),
            )
    return book.add_curve(pairs, "deaths")


def _branch(leaf: Leaf, event: str, chance: str) -> Formula | int:
    """p where the event happens on the way to the leaf, 1 − p where it does not, or else 1."""
    if event not in leaf.local:
        return 1
    return Formula(chance if leaf.local[event] else f"1-{chance}")


def _releases(book: Book) -> Sheet:
    note = joined(
        [RELEASE_NOTE, tr("Chlorine in improved wagons has its own speed and divisor (U 5.3).")]
    )
    headers = ["id", "assessed_m", "weight", "rate", "speed_class", "improved_speed_class"]
    headers += ["improved_share", *_STREAMS, *_KINDS]
    formats = dict.fromkeys(["rate", *_STREAMS, *_KINDS], FREQUENCY_FORMAT)
    sheet = book.add(Sheet("releases", headers, str(note), {"id": 20}, formats))
    divisors = book.family(
        "improved_wagon_divisor", [*book.settings.table("improved_wagon_divisor")]
    )
    what_if, carry = book.parameter("un1017_share"), book.parameter("improved_wagons_carry")
    for row in range(len(book.rows)):
        own_share = f'IF({what_if}="",{book.input("un1017_share", row)},{what_if})'
        improved = f'{book.parameter("improved_wagon_share")}*IF({carry}="all",1,{own_share})'
        ordinary, capped = (
            book.releases(sheet, row, "chlorine", "gas", speed)
            for speed in ("speed_class", "improved_speed_class")
        )
        cells = book.line_cells(sheet, row) | {
            "improved_speed_class": book.speed_class(row, "improved_wagon_speed_kmh"),
            "improved_share": Formula(improved),
            "petrol": Formula(book.releases(sheet, row, "petrol", "liquid", "speed_class")),
            "propane": Formula(book.releases(sheet, row, "propane", "gas", "speed_class")),
            "chlorine_ordinary": Formula(f"(1-{sheet.own('improved_share')})*{ordinary}"),
            "chlorine_improved": Formula(
                f"{sheet.own('improved_share')}*{capped}/PRODUCT({divisors})"
            ),
        }
        for substance in PERSONNEL_SUBSTANCES:
            streams = [stream for stream in _STREAMS if stream.startswith(substance)]
            spontaneous = "+".join(_spontaneous(book, sheet, stream) for stream in streams)
            whole = "+".join(map(sheet.own, streams))
            cells[f"{substance}_spontaneous"] = Formula(spontaneous)
            rest = f"{whole}-{sheet.own(f'{substance}_spontaneous')}"
            cells[f"{substance}_continuous"] = Formula(rest)
        sheet.append(**cells)
    return sheet


def _spontaneous(book: Book, sheet: Sheet, stream: str) -> str:
    wagon = "liquid" if stream == "petrol" else "gas"
    speed = sheet.own("improved_speed_class" if stream == "chlorine_improved" else "speed_class")
    return f"{sheet.own(stream)}*{book.by_speed(f'spontaneous_share.{wagon}', speed)}"


def _local_branches(book: Book) -> Sheet:
    note = tr(
        "The branches that depend on the place: sewers, evacuation and passenger trains. A station"
        " always has very good access and several tracks (P 2.5.1, tables 13 to 17)."
    )
    evacuated = [f"evacuated_{name}" for name in _EVACUATIONS]
    headers = ["id", "station", "access_class", "sewer", *evacuated, "traffic", "occupancy"]
    sheet, p = book.add(Sheet("branches", headers, note, {"id": 20})), book.parameter
    for row in range(len(book.rows)):
        station, access = (
            sheet.own("station"),
            position_of(book.input("access", row), ACCESS_CLASSES),
        )
        single = f"AND({is_yes(book.input('single_track', row))},NOT({station}))"
        trains = f"{book.input('passenger_trains_per_day', row)}*{p('passenger_trains_factor')}"
        passengers = f"{book.input('passengers_per_train', row)}*{p('occupancy_factor')}"
        sheet.append(
            id=Formula(book.inputs.cell("id", row)),
            station=Formula(f'{book.inputs.cell("track_type", row)}="station"'),
            access_class=Formula(f"IF({station},{len(ACCESS_CLASSES)},{access})"),
            sewer=Formula(
                f"IF({station},{p('sewer_probability.station')},{p('sewer_probability.open')})"
            ),
            **{
                f"evacuated_{name}": Formula(
                    f"INDEX({book.family(f'evacuation_probability.{name}', ACCESS_CLASSES)},"
                    f"{sheet.own('access_class')})"
                )
                for name in _EVACUATIONS
            },
            traffic=Formula(
                f"{trains}/{p('reference_trains_per_day')}*IF({single},{p('single_track_factor')},1)"
            ),
            occupancy=Formula(f"{passengers}/{p('reference_passengers_per_train')}"),
        )
    return sheet


def _present(book: Book) -> Sheet:
    note = tr(
        "The people present in each ring, by day and by night, outdoors and indoors: residents and "
        "jobs by their presence, and the others as they are given (P 3.8, table 19)."
    )
    columns = [f"{period}_{place}" for period in PERIODS for place in PLACES]
    sheet = book.add(
        Sheet("people", ["id", *columns], note, {"id": 20}, dict.fromkeys(columns, "0.0"))
    )
    p, weight = book.parameter, book.parameter("weekday_weight")

    def there(group: str, period: str, ring: str, row: int) -> str:
        weekday, weekend = (p(f"presence.{group}.{period}.{day}") for day in ("weekday", "weekend"))
        return f"{book.input(f'{group}_{ring}', row)}*({weight}*{weekday}+{weekend})/({weight}+1)"

    for row in range(len(book.rows)):
        cells = {}
        for column in columns:
            period, exposure, ring = column.split("_")
            outdoors, others_indoors = (
                p(f"outdoor_share.{period}"),
                book.input("extra_indoor_share", row),
            )
            share, of_others = outdoors, f"(1-{others_indoors})"
            if exposure == "indoor":
                share, of_others = f"(1-{outdoors})", others_indoors
            both = "+".join(there(group, period, ring, row) for group in ("residents", "jobs"))
            others = f"{book.input(f'extra_{period}_{ring}', row)}*{of_others}"
            cells[column] = Formula(f"({both})*{p('population_factor')}*{share}+{others}")
        sheet.append(id=Formula(book.inputs.cell("id", row)), **cells)
    return sheet


def _tree(book: Book, leaves: Sequence[Leaf]) -> Sheet:
    note = tr(
        "The end branches of the event trees: the product of their fixed branches, the chance of "
        "hitting a train, the deaths in it, and the lethality in each ring (P figures 3 to 5)."
    )
    headers = ["scenario", "substance", "branches", "probability", "domino_factor"]
    headers += ["train_factor", "train_deaths", *PLACES]
    sheet = book.add(Sheet("trees", headers, note, {"branches": 90}))
    for leaf in leaves:
        sheet.append(
            scenario=leaf.scenario,
            substance=leaf.substance,
            branches=" > ".join(str(branch.label) for branch in leaf.branches),
            probability=leaf.fixed_probability,
            domino_factor=leaf.domino_factor,
            train_factor=leaf.train_factor,
            train_deaths=leaf.train_deaths,
            **dict(zip(PLACES, leaf.lethality, strict=True)),
        )
    return sheet

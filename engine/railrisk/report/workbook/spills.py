"""The sheets of the risk to a water. Only the masses along the paths are values."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from railrisk.core.text import tr
from railrisk.environment.damage import Damage
from railrisk.environment.scales import Scale
from railrisk.environment.scenarios import AXES, COUNT, OIL, SOLUBLE, SUBSTANCES
from railrisk.environment.surface import M2_PER_KM2, STAGES, successful_stages
from railrisk.files.formula_book import Formula, Shaded, Sheet
from railrisk.report.workbook.book import (
    FIXED_COLOUR,
    FREQUENCY_FORMAT,
    RELEASE_NOTE,
    Book,
    is_yes,
    position_of,
)
from railrisk.screening.frequency import SPEED_CLASSES_KMH
from railrisk.tables.schemas.network import RELEASE_SIDES, SOILS
from railrisk.tables.schemas.network_environment import SIZES
from railrisk.tables.schemas.paths import DOWNSTREAM_COLUMNS, POSITIONS, WATERCOURSES

# The masses depend on these, and cannot follow a change.
FIXED_INPUTS = ("drainage", "soil")
_SHARED = (*(f"{substance}_t" for substance in SUBSTANCES), "release_sides", *FIXED_INPUTS)
INPUTS = {
    "surface": (*_SHARED, *DOWNSTREAM_COLUMNS),
    "ground": (*_SHARED, "water_table_m", "well_l_min"),
}
# E table 2 ends here.
_SIZE_SPEEDS_KMH = SPEED_CLASSES_KMH[:8]
_SCENARIOS = [dict(zip(AXES, words, strict=True)) for words in product(*AXES.values())]


def add_spill_sheets(book: Book, damage: Damage) -> Sheet:
    """Adds the sheets that calculate the risk to water, and returns that of the curve."""
    releases, fate = _releases(book), damage.surroundings.fate(book.rows)
    if book.rated.indicator == "surface":
        masses = {"inflow_kg": fate.inflow_kg}
    else:
        masses = {"soaked_in_kg": fate.soil_kg + fate.aquifer_kg, "run_m": fate.run_m}
    note = tr(
        "Frequency = the sub-element's share of the segment × releases × the shares of place, size "
        "and moisture (E 3). The grey cells are values: railrisk has followed each spill along its "
        "path (E 4.2 to 4.4)."
    )
    formats = {"frequency": FREQUENCY_FORMAT} | dict.fromkeys(masses, "0.0")
    spills = book.add(
        Sheet("spills", ["id", *AXES, "frequency", *masses], note, {"id": 20}, formats)
    )
    wet = book.parameter("wet_soil_share")
    for row, (number, case) in product(range(len(book.rows)), enumerate(_SCENARIOS)):
        names = ("weight", case["substance"], case["position"], case["size"])
        shares = "*".join(releases.cell(name, row) for name in names)
        spills.append(
            id=Formula(releases.cell("id", row)),
            **case,
            frequency=Formula(f"{shares}*{wet if case['moisture'] == 'wet' else f'(1-{wet})'}"),
            **{
                name: Shaded(float(values.reshape(-1, COUNT)[row, number]), FIXED_COLOUR)
                for name, values in masses.items()
            },
        )
    rate = _to_surface_water if book.rated.indicator == "surface" else _to_groundwater
    return book.add_curve(rate(book, damage, spills), "index")


def _releases(book: Book) -> Sheet:
    headers = ["id", "assessed_m", "weight", "rate", "speed_class", *SUBSTANCES, *POSITIONS, *SIZES]
    formats = dict.fromkeys(["rate", *SUBSTANCES], FREQUENCY_FORMAT)
    sheet = book.add(Sheet("releases", headers, str(RELEASE_NOTE), {"id": 20}, formats))
    side = book.parameter("spill_side_share")
    for row in range(len(book.rows)):
        sides = position_of(book.input("release_sides", row), RELEASE_SIDES)
        speed = f"MIN({sheet.own('speed_class')},{len(_SIZE_SPEEDS_KMH)})"
        sizes = {
            size: f"INDEX({book.family(f'spill_size_share.{size}', _SIZE_SPEEDS_KMH)},{speed})"
            for size in SIZES
        }
        sheet.append(
            **book.line_cells(sheet, row),
            **{
                name: Formula(book.releases(sheet, row, name, "liquid", "speed_class"))
                for name in SUBSTANCES
            },
            centre=Formula(f"1-{sheet.own('left')}-{sheet.own('right')}"),
            left=Formula(f"CHOOSE({sides},{side},{side},0,0)"),
            right=Formula(f"CHOOSE({sides},{side},0,{side},0)"),
            **{size: Formula(f"{own}/({'+'.join(sizes.values())})") for size, own in sizes.items()},
        )
    return sheet


def _cases(book: Book) -> Iterator[tuple[int, int, dict[str, str]]]:
    """For each row of the sheet of spills: its number, its sub-element and its scenario."""
    for at, (row, case) in enumerate(product(range(len(book.rows)), _SCENARIOS)):
        yield at, row, case


def _index(scale: Scale, quantity: str, reference: str = "") -> Formula:
    steps = f"LOG10({quantity}/{reference or scale.reference})/LOG10({scale.step})"
    return Formula(f"IF({quantity}>0,MAX(0,{scale.at_reference}+{scale.per_step}*{steps}),0)")


def _waters(book: Book, damage: Damage) -> Sheet:
    note = tr(
        "The waters below each place of release, and the chance that an intervention on each works"
        " (E 4.3.8). Those of the inputs take precedence over those of the path, which are grey."
    )
    of_path = [f"path_{name}" for name in DOWNSTREAM_COLUMNS]
    chances = [f"chance_{water}" for water in STAGES]
    headers = ["id", "position", *of_path, *DOWNSTREAM_COLUMNS, *chances]
    sheet, p = book.add(Sheet("waters", headers, note, {"id": 20})), book.parameter
    routes = damage.surroundings.routes
    downstream = np.nan_to_num(routes.downstream[routes.of_spill[book.rows]])
    for row, (at, position) in product(range(len(book.rows)), enumerate(POSITIONS)):
        given = f"COUNTA({book.inputs.span(DOWNSTREAM_COLUMNS[0], 'lake', row)})>0"
        cells: dict[str, object] = {}
        before = "0"
        for name, water, value in zip(DOWNSTREAM_COLUMNS, STAGES, downstream[row, at], strict=True):
            own, here = book.inputs.cell(name, row), sheet.own(name)
            own = f"IF({is_yes(own)},1,0)" if water == "lake" else f"{own}+0"
            chance = f"({before}+{here}/2)/1000/{p('intervention_certain_after_km.watercourse')}"
            if water == "lake":
                shore, certain = (
                    p("intervention_chance_at_shore"),
                    p("intervention_certain_after_km.lake"),
                )
                chance = f"{shore}+(1-{shore})*({before})/1000/{certain}"
            cells[f"path_{name}"] = Shaded(float(value), FIXED_COLOUR)
            cells[name] = Formula(f"IF({given},{own},{sheet.own(f'path_{name}')})")
            scaled = f"MIN(1,MIN(1,{chance})*{p('intervention_factor')})"
            cells[f"chance_{water}"] = Formula(f"IF({here}>0,{scaled},0)")
            before += f"+{here}"
        sheet.append(id=Formula(book.inputs.cell("id", row)), position=position, **cells)
    return sheet


def _to_surface_water(book: Book, damage: Damage, spills: Sheet) -> Sheet:
    waters, p = _waters(book, damage), book.parameter
    note = tr(
        "The polluted area in km², or the volume in m³, and its accident index (E formulas 4 to "
        "7). Oil has a row for each way in which the interventions can work or fail."
    )
    arriving = [f"into_{water}_kg" for water in STAGES]
    headers = [
        "id",
        *AXES,
        "interventions",
        "frequency",
        *arriving,
        "removed_kg",
        "polluted",
        "index",
    ]
    formats = {"frequency": FREQUENCY_FORMAT, "index": "0.000"} | dict.fromkeys(arriving, "0")
    sheet = book.add(Sheet("scenarios", headers, note, {"id": 20, "interventions": 28}, formats))
    for at, row, case in _cases(book):
        substance, place = (
            case["substance"],
            row * len(POSITIONS) + POSITIONS.index(case["position"]),
        )
        limit = p(f"pollution_limit.{substance}")
        inflow_kg = spills.rows[at][spills.headers.index("inflow_kg")]
        splits = substance == OIL and isinstance(inflow_kg, Shaded) and bool(inflow_kg.value)
        for successes in range(1 << len(STAGES) if splits else 1):
            inflow = sheet.own(arriving[0])
            cells: dict[str, object] = dict.fromkeys(arriving)
            cells[arriving[0]] = Formula(spills.cell("inflow_kg", at))
            frequency, removed = spills.cell("frequency", at), ["0"]
            for stage, water in enumerate(STAGES if splits else ()):
                chance, m_n = waters.cell(f"chance_{water}", place), sheet.own(arriving[stage])
                works = successes >> stage & 1
                xi_n = p(f"intervention_removes.{water}") if works else "0"
                frequency += f"*{chance}" if works else f"*(1-{chance})"
                removed += [f"{m_n}*{xi_n}"] * works
                if water in WATERCOURSES:
                    film = f"{p(f'watercourse_width_m.{water}')}*{waters.cell(f'{water}_m', place)}"
                    handed_on = f"MAX(0,{m_n}*(1-{xi_n})-{film}*{limit}/1000)"
                    cells[arriving[stage + 1]] = Formula(handed_on)
            polluted = f"({inflow}-{sheet.own('removed_kg')})*1000/{limit}"
            sheet.append(
                id=Formula(spills.cell("id", at)),
                **case,
                interventions=successful_stages(successes),
                frequency=Formula(frequency),
                **cells,
                removed_kg=Formula("+".join(removed)),
                polluted=Formula(
                    polluted if substance == SOLUBLE else f"{polluted}/{M2_PER_KM2:.0f}"
                ),
                index=_index(damage.scales["surface"][substance], sheet.own("polluted")),
            )
    return sheet


def _to_groundwater(book: Book, damage: Damage, spills: Sheet) -> Sheet:
    note = tr(
        "What the soil holds and what reaches the aquifer (E formulas 9 and 10), the drinking "
        "water that is lost, and its accident index (E formula 11; from 2023, U 5.6 and A3)."
    )
    outage = ["left_m3", "section_m2", "months"] if damage.counts_months else []
    headers = ["id", *AXES, "frequency", "held_kg", "aquifer_kg", *outage, "lost", "index"]
    formats = {"frequency": FREQUENCY_FORMAT, "index": "0.000", "held_kg": "0", "aquifer_kg": "0"}
    sheet, p = book.add(Sheet("scenarios", headers, note, {"id": 20}, formats)), book.parameter
    severe = p("severe_pumping_rate_l_min")
    for at, row, case in _cases(book):
        substance, aquifer = case["substance"], sheet.own("aquifer_kg")
        soil, rate = (
            position_of(book.inputs.cell("soil", row), SOILS),
            book.input("well_l_min", row),
        )
        pool, density = (
            p(f"spill_pool_m2.{substance}.{case['size']}"),
            p(f"liquid_density_kg_l.{substance}"),
        )
        wetted = f"({pool}+2*SQRT({pool}/PI())*{spills.cell('run_m', at)})"
        depth = f"MAX(0,{book.input('water_table_m', row)}+{p('water_table_shift_m')})"
        retention = f"INDEX({book.family('soil_retention.' + case['moisture'], SOILS)},{soil})"
        cells = {
            "held_kg": f"1000*{wetted}*{depth}*{retention}*{density}",
            "aquifer_kg": f"MAX(0,{spills.cell('soaked_in_kg', at)}-{sheet.own('held_kg')})",
            "lost": f"IF({aquifer}>0,{rate}+0,0)",
        }
        if damage.counts_months:
            cells |= _outage(book, sheet, substance, soil)
            lost = f"{sheet.own('months')}*{rate}*60*24/{p('water_use_l_per_day')}"
            cells["lost"] = f"IF({rate}>={severe},{lost},0)"
        reference = "" if damage.counts_months else severe
        sheet.append(
            id=Formula(spills.cell("id", at)),
            **case,
            frequency=Formula(spills.cell("frequency", at)),
            **{name: Formula(formula) for name, formula in cells.items()},
            index=_index(damage.scales["ground"][substance], sheet.own("lost"), reference),
        )
    return sheet


def _outage(book: Book, sheet: Sheet, substance: str, soil: str) -> dict[str, str]:
    """The formulas for a well's outage: the steps of U A3, as `environment.aquifer` has them."""
    p, volume = book.parameter, sheet.own("left_m3")
    density = f"(1000*{p(f'liquid_density_kg_l.{substance}')})"
    left = f"{p('aquifer_share_left.intervention')}*{p('aquifer_share_left.remediation')}"
    thickness, spread = p("aquifer_lens_m.thickness"), p("aquifer_lens_m.dispersivity")
    depth = f"{p('aquifer_lens_m.swing')}+SQRT(2*{spread}*SQRT({volume}*PI()/{thickness}))"
    dissolving = (
        f"INDEX({book.family('soil_conductivity_m_s', SOILS)},{soil})*{p('aquifer_gradient')}"
        f"*{p(f'liquid_solubility_kg_m3.{substance}')}*{sheet.own('section_m2')}"
    )
    return {
        "left_m3": f"{sheet.own('aquifer_kg')}/{density}*{left}",
        "section_m2": f"2*SQRT({volume}/({thickness}*PI()))*({depth})",
        "months": f"IF({volume}>0,12*{volume}*{density}/({dissolving})/(365*24*3600),0)",
    }

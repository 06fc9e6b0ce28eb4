"""Passenger trains and dangerous goods, as means over the last years (U 4.2.4, 4.2.7)."""

import numpy as np
import pandas as pd

from railrisk import goods
from railrisk.core.arrays import Bools, Floats
from railrisk.core.messages import Message
from railrisk.core.text import plural, say
from railrisk.prepare import balance
from railrisk.prepare.balance import Account
from railrisk.prepare.doubts import with_doubt
from railrisk.prepare.lines.job import Columns, Job
from railrisk.prepare.lines.placing import Placed, place_sections
from railrisk.prepare.lines.unplaced import could_belong_to
from railrisk.prepare.raw.located import Located, listing
from railrisk.prepare.traffic import years
from railrisk.prepare.traffic.coverage import TONNES, partly_covered
from railrisk.tables import fold
from railrisk.tables.marks import INCOMPLETE
from railrisk.tables.schemas.network_lists import LIST_FACTORS, edition_with_other_lists
from railrisk.tables.schemas.network_place import FREIGHT

TRAINS = "passenger_trains_per_day"
DAYS_PER_YEAR = 365
# In the yearly file and in the monthly one.
_SBB_SECTION_STARTS = (fold("BP_Von_Abschnitt"), fold("Abschnitt_von"))
_DIRECTIONS = 2


def passenger_trains(job: Job, table: Located, yards: pd.Index) -> Columns:
    """The passenger trains of both directions and all merged lines together.

    The weight of the freight is added up likewise.
    """
    account = Account("trains", _per_day(table).sum())
    freight, recent = table.texts("traffic") == "freight", years.last_years(job, table)
    thin = years.thinned(job, table, np.where(freight, 0.0, _per_day(table)), recent)
    account.leave_out(_per_day(table)[~recent].sum(), balance.OTHER_YEARS)
    table = table.take(recent)
    from_sbb = fold(table.headers.get("from_point", "")) in _SBB_SECTION_STARTS
    repeated = _repeated_trains(job, table, from_sbb)
    account.leave_out(_per_day(table)[repeated].sum(), balance.REPEATED)
    table = table.take(~repeated)
    per_day, freight = _per_day(table), table.texts("traffic") == "freight"
    if "trains_per_year" in table.frame and 0 < per_day.max() < 1:
        job.warn(
            "too_few_trains",
            say("No row has even one train a day. Are the figures per day, and not per year?"),
            table.name,
        )
    if "traffic" not in table.frame:
        job.assume(
            "all_passenger_trains", say("All trains are taken to be passenger trains."), table.name
        )
    account.leave_out(per_day[freight].sum(), say("freight trains"))
    per_day = np.where(freight, 0.0, per_day)
    placed = place_sections(job, table, national=from_sbb)
    _note_added_days(job, table, placed, per_day)
    job.messages.append(account.closed(per_day[_in_area(job, placed, per_day, account)].sum()))
    # A file without any freight train does not say that none runs.
    gross = np.where(freight, table.numbers("gross_t"), 0.0 if freight.any() else np.nan)
    by_row = pd.DataFrame({TRAINS: per_day, FREIGHT: gross, "unweighed": np.isnan(gross)})
    by_section = by_row.groupby(years.keys(table, placed)).sum()
    columns = years.yearly_mean(job, table, placed, by_section)
    columns[FREIGHT] = columns[FREIGHT].round().mask(columns.pop("unweighed") > 0)
    short = thin | _partly(job, table, placed, yards)
    lacks_freight = short | could_belong_to(job, table, placed.missed & freight)
    columns = with_doubt(columns, INCOMPLETE, [FREIGHT], lacks_freight)
    short |= could_belong_to(job, table, placed.missed & (per_day > 0), between_neighbours=from_sbb)
    return with_doubt(columns, INCOMPLETE, [TRAINS], short)


def _note_added_days(job: Job, table: Located, placed: Placed, per_day: Floats) -> None:
    """Warns where more than two daily figures of a section are added.

    More rows than directions may be kinds of train, but also weekdays or quarters.
    """
    daily = pd.Series((per_day > 0) & ~np.isnan(table.numbers("trains_per_day")))
    added = daily & (daily.groupby(years.keys(table, placed)).transform("sum") > _DIRECTIONS)
    if added.any():
        text = say(
            "More than two daily figures of one section are added (rows {rows}). If they are for "
            "different times, give their mean, or name each one's year or month.",
            rows=listing(table.rows[added.to_numpy()]),
        )
        job.warn("daily_figures_added", text, table.name)


def _per_day(table: Located) -> Floats:
    per_day = table.numbers("trains_per_day")
    return np.where(np.isnan(per_day), table.numbers("trains_per_year") / DAYS_PER_YEAR, per_day)


def _repeated_trains(job: Job, table: Located, from_sbb: bool) -> Bools:
    """The rows to leave out. SBB lists a section again for each route or municipality."""
    repeated = table.repeated_rows(used_only=from_sbb)
    count, rows = repeated.sum(), listing(table.labels[repeated])
    if count and (from_sbb or "direction" in table.frame):
        job.inform(
            "repeated_left_out",
            plural(
                "{count} repeated row left out: {rows}.",
                "{count:,} repeated rows left out: {rows}.",
                count,
                rows=rows,
            ),
            table.name,
        )
        return repeated
    if count:
        # Without a direction, the two directions of a section can look alike.
        job.assume(
            "repeated_as_direction",
            plural(
                "{count} repeated row is added, as if for the other direction: {rows}.",
                "{count:,} repeated rows are added, as if for the other direction: {rows}.",
                count,
                rows=rows,
            ),
            table.name,
        )
    return np.zeros_like(repeated)


def tonnes(job: Job, table: Located, yards: pd.Index) -> tuple[Columns, pd.DataFrame]:
    """The weighted tonnes of the lead substances, and the UN numbers that count for none."""
    amounts, recent = table.numbers("tonnes"), years.last_years(job, table)
    account = Account("tonnes", amounts.sum())
    thin = years.thinned(job, table, amounts, recent)
    account.leave_out(amounts[~recent].sum(), balance.OTHER_YEARS)
    table = table.take(recent)
    amounts = _in_full_wagons(job, table, account)
    if (repeated := table.repeated_rows()).any():
        job.warn(
            "repeated_added",
            plural(
                "{count} repeated row is added (row {rows}). Delete it if it is there by mistake.",
                "{count:,} repeated rows are added (rows {rows}). Delete what is there by mistake.",
                repeated.sum(),
                rows=listing(table.rows[repeated]),
            ),
            table.name,
        )
    numbers, edition = goods.parse_un_numbers(table.frame["un_number"]), job.settings.edition
    placed = place_sections(job, table)
    here = np.where(_in_area(job, placed, amounts, account), amounts, 0.0)
    counts_for, may_count_for = goods.columns_of(numbers, edition)
    job.messages.append(_closed_by_kind(account, here, counts_for, may_count_for))
    columns = _weighed(job, table, placed, numbers, amounts)
    columns = with_doubt(columns, INCOMPLETE, TONNES, thin | _partly(job, table, placed, yards))
    for name in TONNES:
        unknown = may_count_for[name].to_numpy() & (amounts > 0)
        counted = counts_for[name].to_numpy() & (amounts > 0)
        short = could_belong_to(job, table, placed.missed & (counted | unknown))
        columns = with_doubt(columns, INCOMPLETE, [name], short | _covered(job, placed, unknown))
    section, year = years.keys(table, placed)
    yearly = goods.weigh(
        numbers, here / year.groupby(section).transform("nunique"), edition, section
    )
    job.messages += [message.about(table.name) for message in yearly.messages]
    return columns, yearly.unassigned


def _in_full_wagons(job: Job, table: Located, account: Account) -> Floats:
    """The tonnes of each row; 0 where its wagons are too light to count."""
    least, amounts = job.settings.number("full_wagon_t"), table.numbers("tonnes")
    if "wagon_load_t" not in table.frame:
        job.assume(
            "full_wagons",
            say("All tonnes are taken to travel in wagons with {least:g} t or more.", least=least),
            table.name,
        )
    # Wagons with no load carry no tonnes, so a 0 beside tonnes stands for "not known".
    load_t = table.numbers("wagon_load_t")
    light = (load_t > 0) & (load_t < least)
    account.leave_out(amounts[light].sum(), say("wagons under {least:g} t", least=least))
    return np.where(light, 0.0, amounts)


def _closed_by_kind(
    account: Account, amounts: Floats, counts_for: pd.DataFrame, may_count_for: pd.DataFrame
) -> Message:
    unknown, counted = (kinds.any(axis=1).to_numpy() for kinds in (may_count_for, counts_for))
    account.miss(amounts[unknown].sum(), say("not in the list for people or for water"))
    account.leave_out(amounts[~unknown & ~counted].sum(), say("no lead substance"))
    return account.closed(amounts[~unknown & counted].sum())


def _weighed(job: Job, table: Located, placed: Placed, numbers: Floats, amounts: Floats) -> Columns:
    codes, keys = pd.MultiIndex.from_arrays(years.keys(table, placed)).factorize()
    weighed = goods.weigh(numbers, amounts, job.settings.edition, codes).tonnes.set_axis(keys)
    weighed["un1017_share"] *= weighed["chlorine_t"]
    other = goods.weigh(numbers, amounts, edition_with_other_lists(job.settings.edition), codes)
    for substance, name in LIST_FACTORS.items():
        weighed[name] = other.tonnes[f"{substance}_t"].to_numpy()
    columns = years.yearly_mean(job, table, placed, weighed)
    for substance, name in LIST_FACTORS.items():
        own = columns[f"{substance}_t"]
        columns[name] = (columns[name] / own.where(own > 0)).mask(
            (own == 0) & (columns[name] == 0), 1.0
        )
    share = columns["un1017_share"] / columns["chlorine_t"]
    return columns.assign(un1017_share=share.clip(upper=1).mask(columns["chlorine_t"] == 0, 0.0))


def _in_area(job: Job, placed: Placed, amounts: Floats, account: Account) -> Bools:
    """The rows that lie in the area. The others are entered in the account."""
    cover = placed.cover
    here = np.isin(placed.section_of_row, cover["section"][job.railway.inside[cover["element"]]])
    account.miss(amounts[placed.missed].sum(), balance.NO_PLACE)
    account.leave_out(amounts[~here & ~placed.missed].sum(), balance.ELSEWHERE)
    return here


def _covered(job: Job, placed: Placed, rows: Bools) -> Bools:
    elements = placed.cover["element"][placed.cover["section"].isin(placed.section_of_row[rows])]
    return np.isin(np.arange(len(job.railway)), elements)


def _partly(job: Job, table: Located, placed: Placed, yards: pd.Index) -> Bools:
    partly = partly_covered(job, placed.cover, yards) | years.unevenly_covered(job, table, placed)
    return partly & (not table.holds_everywhere)

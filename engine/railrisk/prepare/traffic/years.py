"""Which years of a file of traffic count, and their mean (U 4.2.4, 4.2.7)."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats
from railrisk.core.text import plural, say
from railrisk.prepare.lines.job import Columns, Job
from railrisk.prepare.lines.placing import Placed, place_sections
from railrisk.prepare.raw.located import Located, listing
from railrisk.tables import Findings

# A year with less than this share of another year's traffic is likelier a stray row than a year.
_THIN_SHARE = 0.1


def last_years(job: Job, table: Located) -> Bools:
    """The rows that count. A year to come among past ones is refused."""
    years = _years(table)
    if np.isnan(years).all():
        return np.ones(len(years), dtype=bool)
    findings, this_year = Findings(table.name, table.rows, headers=table.headers), date.today().year
    findings.refuse_rows(
        (years > this_year) & (years.min() <= this_year),
        "year",
        lambda row: say("{year:.0f} lies in the future, and other rows do not.", year=years[row]),
        say("Correct the year, or keep a forecast in a file of its own."),
    )
    findings.raise_problems()
    recent = years > years.max() - job.settings.number("traffic_years")
    used = [f"{year:.0f}" for year in np.unique(years[recent])]
    job.inform(
        "years_used",
        plural(
            "The figures are those of {years}; no other year counts.",
            "The figures are means over {years}; no other year counts.",
            len(used),
            years=", ".join(used),
        ),
        table.name,
    )
    return np.asarray(recent)


def thinned(job: Job, table: Located, amounts: Floats, recent: Bools) -> Bools:
    """Where a year with next to no traffic lowers the mean, or has pushed the real years out."""
    years = table.numbers("year")
    # Where the mean has all its years, the older ones are left out by the method alone.
    compared = recent | (len(np.unique(years[recent])) < job.settings.number("traffic_years"))
    thin = np.zeros(len(job.railway), dtype=bool)
    # A month without trains is a closure, and no stray row.
    if len(np.unique(years[compared])) < 2 or _is_monthly(table):
        return thin
    table = table.take(compared)
    placed = place_sections(replace(job, messages=[]), table, national=True)
    by_section = pd.DataFrame({"amount": amounts[compared]}).groupby(keys(table, placed)).sum()
    spread = placed.cover.merge(by_section.reset_index(), on="section")
    totals = spread.groupby(["element", "year"], as_index=False)[["amount"]].sum()
    totals["most"] = totals.groupby("element")["amount"].transform("max")
    stray = totals[
        (totals["amount"] < _THIN_SHARE * totals["most"])
        & totals["year"].isin(years[recent])
        & job.railway.inside[totals["element"]]
    ]
    thin[stray["element"]] = True
    if extent := job.extent(thin):
        worst = stray.iloc[int(stray["most"].argmax())]
        text = say(
            "On {extent}, the rows of {years} give far less than another year: {amount:,.0f} "
            "against {most:,.0f}. The mean is marked as incomplete. Complete these years, or "
            "delete their rows.",
            extent=extent,
            years=listing(np.unique(stray["year"]).astype(str)),
            amount=worst["amount"],
            most=worst["most"],
        )
        job.warn("thin_year", text, table.name)
    return thin


def keys(table: Located, placed: Placed) -> list["pd.Series[int]"]:
    """The section and the year of each row. Of daily figures by month, each month is a year."""
    years = np.nan_to_num(_years(table)).astype(int)
    if _is_monthly(table):
        years = pd.MultiIndex.from_arrays([years, table.texts("month")]).factorize()[0]
    return [pd.Series(placed.section_of_row, name="section"), pd.Series(years, name="year")]


def _is_monthly(table: Located) -> bool:
    """Whether the table has daily figures by month.

    Counts of a whole month, in trains_per_year, are rightly added.
    """
    daily = ~np.isnan(table.numbers("trains_per_day"))
    return bool((daily & (table.texts("month") != "")).any())


def _years(table: Located) -> Floats:
    """Each row's year: the column, or else the first year in its month, if all have one.

    SBB names two years in a month.
    """
    years = table.numbers("year")
    if np.isnan(years).all() and "month" in table.frame:
        named = table.frame["month"].str.extract(r"((?:19|20)\d\d)", expand=False)
        if named.notna().all():
            return named.to_numpy(dtype=np.float64)
    return years


def yearly_mean(job: Job, table: Located, placed: Placed, values: pd.DataFrame) -> Columns:
    """Each sub-element's mean over the years, from values by section and year.

    Sections are added within each year before years are averaged, so that a section that was
    split or renamed between two years does not count twice. Each line is averaged over the years
    that it has, so that a new line is not thinned by the years before it opened (U annex A2).
    """
    names = list(values)
    values = values.rename_axis(["section", "year"]).reset_index()
    spread = _with_lines(job, table, placed).merge(values, on="section")
    by_year = spread.groupby(["element", "line", "year"])[names].sum()
    by_line = by_year.groupby(["element", "line"])
    years = by_line.size().groupby("element").min().reindex(job.columns().index)
    if extent := job.extent(years < values["year"].nunique()):
        job.assume(
            "years_missing",
            say(
                "Some of the years or months are missing on {extent}; the mean there is over "
                "the others.",
                extent=extent,
            ),
            table.name,
        )
    return by_line.mean().groupby("element").sum().reindex(job.columns().index)


def unevenly_covered(job: Job, table: Located, placed: Placed) -> Bools:
    """Where merged lines have more sections in one year than in another, and these name no line.

    A new line may then be averaged over the years before it opened.
    """
    cover = _with_lines(job, table, placed)
    present = pd.concat(keys(table, placed), axis=1).drop_duplicates()
    counts = cover[cover["line"] == ""].merge(present, on="section").groupby(["element", "year"])
    uneven = counts.size().groupby("element").nunique() > 1
    return np.isin(np.arange(len(job.railway)), uneven.index[uneven])


def _with_lines(job: Job, table: Located, placed: Placed) -> pd.DataFrame:
    """The cover, with a line for the sections that geometry placed, where it is known.

    That is the sub-element's only line, or else the one that the row names.
    """
    cover, railway = placed.cover, job.railway
    elements = cover["element"].to_numpy()
    first_rows = np.unique(placed.section_of_row, return_index=True)[1]
    named = table.texts("line")[first_rows][cover["section"]]
    is_there = pd.MultiIndex.from_arrays([elements, named]).isin(
        pd.MultiIndex.from_frame(railway.marks[["element", "line"]])
    )
    own = railway.own_marks["line"].to_numpy()[elements]
    known = np.where(railway.merged[elements], np.where(is_there, named, ""), own)
    return cover.assign(line=cover["line"].mask(cover["line"] == "", known))

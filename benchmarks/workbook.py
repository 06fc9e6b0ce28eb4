"""A segment's workbook against the example's report, each from a result that is at hand."""

from collections.abc import Iterator
from functools import partial

from benchmarks.harness import Measurement, seconds
from railrisk.report.document import report_html
from railrisk.report.workbook.segment import segment_workbook
from railrisk.screening.verdicts import worst_first
from railrisk.study.example import example_study
from railrisk.study.results.screening import screening_result


def run() -> Iterator[Measurement]:
    study = example_study()
    result = screening_result(study)
    # Once, since what the report works out for its hot spots is cached.
    report = seconds(partial(report_html, study), 1)
    yield Measurement("The example's report", report, "s")
    for name, rated in result.indicators.items():
        segment = worst_first(rated.segments)["segment"].iloc[0]
        own = seconds(partial(segment_workbook, rated, segment), 3)
        yield Measurement(
            f"Workbook of the worst segment, {name} ÷ report", own / report, "×", at_most=1
        )

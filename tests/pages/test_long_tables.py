from railrisk.dashboard import selection
from railrisk.screening.verdicts import worst_first
from railrisk.study.results.personnel import personnel_result
from tests.pages.visitor import visit
from tests.small_example import small_study


def test_a_long_table_has_the_worst_and_the_selected_segment_until_all_are_asked_for(monkeypatch):
    monkeypatch.setattr(selection, "FIRST_ROWS", 5)
    ranked = worst_first(personnel_result(small_study()).people.segments)["segment"].tolist()
    app = visit("personnel", segment=ranked[20])
    assert app.tables()[0]["segment"].tolist() == [*ranked[:5], ranked[20]]
    assert "only the first 5 and the selected one" in app.text()
    assert len(app.download_table("Segments")) == 43

    assert app.click("Show all 43 segments").tables()[0]["segment"].tolist() == ranked
    assert "only the first" not in app.text()

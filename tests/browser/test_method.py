def open_tab(app, name):
    app.page.get_by_role("tab", name=name).click()
    return app.settle()


def test_a_typed_year_counts_once_it_is_complete_and_outlasts_a_change_of_tab(visit):
    app = open_tab(visit("method"), "Calibration")
    app.page.locator(".dvn-scroller").click(position={"x": 80, "y": 52})
    app.type_cell(2024).type_cell(3)
    assert "Your years are not used yet" in app.text()
    app.type_cell(4).type_cell("201,5")
    open_tab(open_tab(app, "Glossary"), "Calibration")
    last = app.download_table("Accident series").iloc[-1]
    assert last.tolist()[:5] == [2024, 3, 4, 201.5, 0]

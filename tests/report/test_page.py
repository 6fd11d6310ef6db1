"""A report's page in a real browser."""

from pathlib import Path

import pytest
from browser import DESKTOP, PHONE, browser, open_page, scrolls_sideways  # noqa: F401
from helpers import run

from plastica.report.figures.column import COLUMN_WIDTH
from plastica.report.figures.style import STYLE

POINTS_IN_AN_INCH = 72


@pytest.mark.slow
def test_a_phone_shows_every_verdict_and_legible_figures(browser):  # noqa: F811
    small = "task=narma10", "model=esn", "model.units=10", "trials=3"
    shown = "report.effects=true", "report.figures=[predictions]"
    run(*small, "rule=none,ip", "common=['rule.epochs=1']", *shown)

    page = open_page(browser, Path("out/report.html"), PHONE)
    assert not scrolls_sideways(page)
    verdicts = [cell.bounding_box() for cell in page.locator("td.verdict").all()]
    assert len(verdicts) == 2
    assert all(box["x"] >= 0 and box["x"] + box["width"] <= PHONE for box in verdicts)

    picture = page.locator("figure img:visible")
    stacked = picture.bounding_box()
    assert stacked["height"] > stacked["width"]
    assert stacked["width"] <= PHONE
    pixels_in_an_inch = stacked["width"] / COLUMN_WIDTH
    assert STYLE["font.size"] / POINTS_IN_AN_INCH * pixels_in_an_inch > 11

    picture.click()
    assert picture.bounding_box()["width"] == picture.evaluate("image => image.naturalWidth")
    assert picture.bounding_box()["width"] > 3 * PHONE
    assert not scrolls_sideways(page)

    page = open_page(browser, Path("out/report.html"), DESKTOP)
    side_by_side = page.locator("figure img:visible").bounding_box()
    assert side_by_side["height"] < side_by_side["width"] <= DESKTOP
    assert page.locator("tr.header").first.is_visible()

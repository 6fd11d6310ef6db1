"""The docs site, as a reader who opens it from its folder sees it."""

import subprocess
import sys

import pytest
from browser import PHONE, browser, open_page, scrolls_sideways  # noqa: F401
from helpers import ROOT


@pytest.mark.slow
def test_the_site_typesets_and_searches_without_a_server(browser, tmp_path):  # noqa: F811
    build = [sys.executable, "-m", "mkdocs", "build", "--quiet", "--site-dir", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True)

    assert not scrolls_sideways(open_page(browser, tmp_path / "rules.html", PHONE))
    page = open_page(browser, tmp_path / "rules.html")
    equation = page.locator("#anti_oja ~ .math").first.text_content()
    assert equation == "Δw=−ηy(x−yw)"

    page.get_by_placeholder("Search").press_sequentially("anti-Oja")
    first_section = page.locator(".md-search-result__link[href*='#']").first
    assert first_section.get_attribute("href").endswith("rules.html#anti_oja")

import functools
import re
import runpy
from pathlib import Path

import catalogue
import pasted
import pytest
from helpers import ROOT

import plastica
from plastica.core.provenance import config_options

TEXTS = {page: page.read_text(encoding="utf-8") for page in pasted.PAGES}
CHEAP = ["trials=2", "quick=true", "workers=1", "tracking.enabled=false", "report.figures=[]"]
README = ROOT / "README.md"


def name_of(page):
    return page.name


@pytest.mark.slow
@pytest.mark.parametrize("page", [p for p in TEXTS if pasted.CODE.search(TEXTS[p])], ids=name_of)
def test_the_examples_run(page, monkeypatch):
    quick = {"quick": True, "workers": 1, "tracking__enabled": False}
    monkeypatch.setattr(plastica, "compare", functools.partial(plastica.compare, **quick))
    filled = pasted.run_page(TEXTS[page], CHEAP)
    assert "```text\n\n```" not in filled


@pytest.mark.slow
def test_the_readme_shows_what_its_first_command_prints():
    opening = "".join(TEXTS[README].partition("<!-- /output -->")[:2])
    assert pasted.run_page(opening, ["tracking.enabled=false", "report.figures=[]"]) == opening


@pytest.mark.parametrize("page", catalogue.PAGES, ids=name_of)
def test_the_catalogue_is_current_and_has_every_option(page):
    assert catalogue.filled(page) == TEXTS[page], "run python tools/catalogue.py"
    named = "(^### |^\\| [^|]*)`{}`" if page.stem == "tasks" else "^### `{}`"
    for option in config_options(page.stem.removesuffix("s")):
        assert re.search(named.format(option), TEXTS[page], re.MULTILINE), option


def test_the_table_of_metrics_is_current():
    text = TEXTS[catalogue.METRICS_PAGE]
    assert catalogue.with_metrics(text) == text, "run python tools/catalogue.py"


@pytest.mark.parametrize("name", ["flies", "shops", "gestures", "tanks"])
def test_the_samples_are_what_their_script_makes(name):
    folder = ROOT / "examples/data"
    runpy.run_path(folder / "make_samples.py")[name]().to_csv("made.csv", index=False)
    assert Path("made.csv").read_text() == (folder / f"{name}.csv").read_text()


@pytest.mark.parametrize("name", ["scaling.py", "rule/scaling.yaml", "covariance.py"])
def test_the_guide_shows_the_example_rules_as_they_are(name):
    assert (ROOT / "examples/my_rules" / name).read_text() in TEXTS[ROOT / "docs/new-rule.md"]


@pytest.mark.parametrize("page", TEXTS, ids=name_of)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", TEXTS[page]):
        name, _, anchor = target.partition("#")
        linked = (page.parent / name).resolve() if name else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", TEXTS[linked], re.MULTILINE)
            slugs = [re.sub(r"[^\w -]", "", own.lower()).replace(" ", "-") for own in headings]
            assert anchor in slugs + re.findall(r'<a id="(\w+)">', TEXTS[linked]), target


def test_a_benchmark_that_fills_an_empty_table_leaves_the_rest_of_the_page():
    write_table = runpy.run_path(ROOT / "benchmarks/common.py")["write_table"]
    write_table.__globals__["DOCS"] = Path()
    rest = "<!-- /table -->\nProse.\n<!-- table: benchmarks/other -->\nIts rows.\n<!-- /table -->\n"
    Path("page.md").write_text(f"<!-- table: benchmarks/new -->\n{rest}")
    write_table("new", ["size"], [["12"]], "A note.")
    page = Path("page.md").read_text()
    assert page.count("| 12 |") == 1
    assert page.endswith(rest)

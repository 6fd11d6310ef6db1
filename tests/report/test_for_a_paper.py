"""The table, the figures and the method that go into a paper."""

import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import cli, read_csv, run
from hypothesis import given
from hypothesis import strategies as st
from stored_runs import analysis_of, made_up_job

from plastica.core.provenance import CONF
from plastica.measures.metrics import ACCURACY
from plastica.report import latex, paper_table
from plastica.report.methods import sources
from plastica.report.tables import Table

SPREAD = np.linspace(-0.01, 0.01, 8)
SMALL = "task=narma10", "model=esn", "model.units=10", "common=['rule.epochs=1']", "trials=2"
AWKWARD = "a_b & 50% {x} #1 $y^2$ ~\\ <|> [*] Größe ł ą λ Ω µ ± 温度 🙂"


def rows_of(*jobs):
    """The LaTeX of each row of the paper's table, by its first cell."""
    analysis = analysis_of(*jobs)
    (table,) = paper_table.tables(analysis.jobs, analysis.differences, {})
    lines = [line for line in latex.as_latex(table).splitlines() if line.endswith(r"\\")]
    return dict(line.split(" & ", 1) for line in lines)


def test_the_best_is_bold_and_only_decided_differences_are_marked():
    rows = rows_of(
        made_up_job("none", 0.5 + SPREAD, naive=np.full(8, 0.9)),
        made_up_job("good", 0.25 + 2 * SPREAD),
        made_up_job("bad", 0.8 + 2 * SPREAD),
        made_up_job("same", 0.5 + SPREAD[::-1]),
    )
    assert rows["good"].startswith(r"\textbf{\boldmath 0.250 $\pm$ 0.014}{*} & 0.499")
    assert rows["bad"].startswith(r"0.800 $\pm$ 0.014$^\dagger$ &")
    assert rows["same"].startswith(r"0.500 $\pm$ 0.007 &")
    assert rows["last value"].startswith("0.900 &")


def test_the_best_may_be_the_highest_or_a_baseline_but_not_a_mean_of_survivors():
    rows = rows_of(
        made_up_job("none", 0.7 + SPREAD, metric=ACCURACY, linear=np.full(8, 0.8)),
        made_up_job("lucky", [None, *(0.9 + SPREAD[1:])], metric=ACCURACY),
    )
    assert [name for name, row in rows.items() if "textbf" in row] == ["linear, no reservoir"]
    assert "(1 diverged)" in rows["lucky"]


def test_names_reach_the_reader_and_leave_the_files_for_programs_alone():
    named = "report.names={ip: IP, none: Plain ESN, narma10: NARMA-10, nrmse: Error}"
    run(*SMALL, "rule=none,ip", named, "report.caption=Errors, at 10 units", "report.label=tab:ip")
    table = Path("out/tables/results.tex").read_text()
    assert r"\caption{Errors, at 10 units. Mean" in table
    assert r"\label{tab:ip}" in table
    assert re.findall(r"^(\w[\w ]*) & ", table, re.M)[:3] == ["rule", "Plain ESN", "IP"]
    assert "rule & Error &" in table
    assert "Task NARMA-10" in Path("out/summary.md").read_text()
    assert read_csv("out/differences.csv")[0]["reference"] == "none"
    assert '"ip"' in Path("out/headline.json").read_text()


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("report.names={ipp: IP}", "Did you mean ip?"),
        ("report.names={ip: 3}", "must be text"),
        ("report.label='tab 1%'", "only letters"),
    ],
)
def test_a_bad_name_or_label_is_refused_before_any_trial(option, words, capsys):
    assert cli(*SMALL, "rule=ip", option, "out=out") == 2
    assert words in capsys.readouterr().err
    assert not Path("out").exists()


@given(st.text(AWKWARD + '\n"\u0301ǖð«'))
def test_any_text_becomes_ascii_with_its_braces_and_dollars_paired(text):
    escaped = latex.escape(text)
    active = re.sub(r"\\.", "", escaped)
    assert escaped.isascii()
    assert active.count("{") == active.count("}")
    assert active.count("$") % 2 == 0
    assert not set(active) & set("%&#_")


def method(*jobs):
    return str(analysis_of(*jobs).method)


def configured(job, record=None, **config):
    config = {"seed": 0, "readout": {}, **config}
    return replace(job, record=replace(job.record, config=config, **(record or {})))


def test_the_method_gives_the_settings_that_ran_and_not_those_that_were_tuned():
    tuned = "tune=optuna", "tune.budget=2", "tune.only=[model.leak]"
    run(*SMALL, "rule=none,ip", "model.density=0.3", *tuned)
    text = " ".join(Path("out/methods/methods.tex").read_text().split())
    assert "(units = 10, density = 0.3," in text
    assert "leak =" not in text
    assert "in 1 search of 2 candidates. The searches covered model.leak." in text
    assert "Each arm had 2 trials (seed 0)" in text
    assert f"NumPy {np.__version__}" in text
    cited = re.findall(r"\\cite\{(\w+)\}", text)
    assert cited == ["jaeger2001", "schrauwen2008", "akiba2019"]
    assert re.findall(r"@misc\{(\w+),", Path("out/methods/references.bib").read_text()) == sorted(
        cited
    )


def test_the_method_says_when_a_rule_acted_what_it_saw_and_what_was_lost():
    job = made_up_job("mine", [0.5, None, 0.6])
    frozen = method(configured(job, rule={"_target_": "my_rules.Oja", "rate": 0.1}))
    assert "The rule was mine (rate = 0.1), the class my_rules.Oja." in frozen
    assert "was frozen" in frozen
    assert "supervised" not in frozen
    assert "Of 3 trials, the means leave out those that were lost: 1 diverged." in frozen

    lesion = {"_target_": "plastica.evaluation.scenarios.Lesion", "size": 0.2}
    staying = method(configured(job, {"is_supervised": True}, stays_on=True, scenario=lesion))
    assert "frozen" not in staying
    assert "went on acting" in staying
    assert "targets were also given to mine" in staying
    assert "the death of random neurons (size = 0.2)" in staying


def test_the_method_does_not_give_all_arms_a_value_that_one_ablation_fixes():
    job = made_up_job("mine", [0.5, 0.6])
    tuned = {"space": {"rule.rate": {}}}
    full = configured(job, {"label": "full"}, rule={"rate": 0.1}, tune=tuned)
    fixed = {"label": "ablated", "folder": "ablated", "swept": {"rule.rate": "0"}}
    text = method(full, configured(job, fixed, rule={"rate": 0}))
    assert "mine (rate = 0 or tuned)" in text
    assert "full (mine); ablated (mine rule.rate=0)" in text


def test_every_class_of_a_config_has_words_and_every_source_is_in_the_bibliography():
    texts = [path.read_text(encoding="utf-8") for path in CONF.glob("*/**/*.yaml")]
    targets = {name for text in texts for name in re.findall(r"_target_: \S+\.(\w+)", text)}
    words = sources.table("classes.yaml")
    assert targets - set(words) == {"NoPlasticity", "FilterBank"}

    bibliography = (Path(__file__).parents[2] / "docs/bibliography.md").read_text(encoding="utf-8")
    works = sources.table("sources.yaml")
    assert {key for entry in words.values() for key in entry[1:]} <= set(works)
    for work in works.values():
        assert re.sub("[“”]", '"', work["title"]) in bibliography


@pytest.mark.slow
def test_the_tables_the_method_and_a_figure_compile():
    if not (shutil.which("pdflatex") and shutil.which("bibtex")):
        pytest.skip("TeX is not installed")
    names = f"report.names={{ip: '{AWKWARD}', none: '[plain]'}}"
    swept = "model.input_scaling=1e-5,1.0"
    run(*SMALL, "rule=none,ip", swept, names, f"report.caption={AWKWARD}", "report.figures=[sweep]")
    huge = Table("huge", "Too large for a page", ["wide " * 60], [[-1e-9]] * 90)
    Path("out/tables/huge.tex").write_text(latex.as_latex(huge))
    every_work = [sources.Work.of(key).as_bibtex() for key in sources.table("sources.yaml")]
    Path("all.bib").write_text("\n".join(every_work))

    inputs = [*sorted(Path("out/tables").glob("*.tex")), Path("out/methods/methods.tex")]
    document = [
        r"\documentclass[twocolumn]{article}\usepackage{booktabs,graphicx}\begin{document}\sloppy",
        *(rf"\input{{{path.as_posix()}}}\clearpage" for path in inputs),
        r"Table \ref{tab:results}. \nocite{*} \par\noindent",
        r"\includegraphics[width=\linewidth]{out/figures/sweep.pdf}",
        r"\bibliographystyle{plain}\bibliography{all}\end{document}",
    ]
    Path("paper.tex").write_text("\n".join(document))
    compile_it = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper"]
    for command in (compile_it, ["bibtex", "paper"], compile_it, compile_it):
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        assert done.returncode == 0, done.stdout
    log = Path("paper.log").read_text(errors="replace")
    assert not re.findall(r"undefined|Missing character|Float too large|Overfull", log)

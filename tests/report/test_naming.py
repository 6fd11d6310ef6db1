"""Jobs that differ have names that differ."""

from helpers import TINY, read_csv, run
from hypothesis import given, settings
from hypothesis import strategies as st

from plastica.report import naming
from plastica.study.record import JobRecord, Trial
from plastica.study.results import JobResult

DEFAULTS = {"rule.std": 0.2, "rule.epochs": 5, "model.units": 10, "task.path": "a"}
VALUES = {
    "rule.std": st.sampled_from([0.1, 0.2, None]),
    "rule.epochs": st.sampled_from([2, 5]),
    "model.units": st.sampled_from([10, 20]),
    "task.path": st.sampled_from(["a", "b", "a rule.epochs=2"]),
    "rule.extra": st.sampled_from([True, [1, 2]]),
}


@st.composite
def jobs(draw):
    """A job whose settings may be swept, set in silence, left at a default, or absent."""
    groups = {
        "rule": draw(st.sampled_from(["none", "ip", "ip (2)"])),
        "model": draw(st.sampled_from(["esn", "cycle"])),
        "readout": draw(st.sampled_from(["ridge", "auto"])),
        "task": "forecast",
    }
    changed = draw(st.fixed_dictionaries({}, optional=VALUES))
    swept = {key: str(value) for key, value in changed.items() if draw(st.booleans())}
    config = {"seed": 0}
    for key, value in (DEFAULTS | changed).items():
        group, name = key.split(".")
        config.setdefault(group, {})[name] = value
    data = draw(st.sampled_from(["first", "second"]))
    return JobResult(JobRecord("", groups, swept, config, 1, [], data), [Trial(0, "ok")])


@settings(max_examples=100)
@given(st.lists(jobs(), min_size=2, max_size=6))
def test_no_two_jobs_datasets_or_problems_share_a_name(run):
    for names in (
        naming.names(run).values(),
        naming.names(run, also=["model"]).values(),
        naming.brief_names(run).values(),
        naming.dataset_titles(run).values(),
        naming.problem_titles([[job] for job in run]),
    ):
        assert len(set(map(str, names))) == len(names)


def test_a_key_that_one_job_leaves_at_its_default_is_named():
    cases = "cases=['rule=ip rule.epochs=2 rule.std=0.3','rule=ip rule.epochs=2','rule=none']"
    run(*(override for override in TINY if override != "rule=none"), cases)
    changed, default, plain = (row["rule"] for row in read_csv("out/tables/trials.csv"))
    assert changed == "ip rule.std=0.3"
    assert default.startswith("ip rule.std=0.")
    assert len({changed, default, plain}) == 3

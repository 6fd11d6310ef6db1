import copy
import re

import pytest
from omegaconf import OmegaConf
from stored_runs import PUBLISHED, made_up_run

from plastica.core.provenance import CONF
from plastica.core.settings import InputError
from plastica.papers import schema
from plastica.papers.assessment import Assessment
from plastica.study.record import RunRecord


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("titel", "x", "titel=x: no such key. Did you mean title?"),
        ("trials", 0, "trials=0: must be a whole number"),
        ("claims.0.is", "lowr", "claims.0.is=lowr: must be one of lower, higher"),
        ("claims.0.our", True, "claims.0.our=True: no such key. Did you mean ours?"),
        ("claims.0.than.rlue", "a", "claims.0.than.rlue=a: no such key. Did you mean rule?"),
        ("claims.0.cases", [{"rule": "a"}], "must name a metric"),
        ("rows.0.values", ["1.0", "about 4"], "rows.0.values.1.value=about 4: must be a number"),
        ("rows.0.values", ["1", "2", "3"], "must list at most 2"),
        ("rows.0.role", "scores", "rows.0.role=scores: must be one of score, descriptive"),
        ("calibrated", {"epochs": {"rlue": "a"}}, "calibrated.epochs.rlue=a: no such key"),
        ("columns", None, "columns=null: is required for a table"),
    ],
)
def test_a_mistake_in_published_values_is_refused_with_its_key(key, value, message):
    def check(published):
        schema.check_run(RunRecord([], [], {"published": published}, {}))

    check(PUBLISHED)
    spoilt = OmegaConf.create(copy.deepcopy(PUBLISHED))
    OmegaConf.update(spoilt, key, value, merge=False)
    with pytest.raises(InputError, match=f"^report.published.*{re.escape(message)}"):
        check(OmegaConf.to_container(spoilt))


def test_a_calibrated_setting_must_be_shown_with_its_evidence():
    readings = {"source": "A", "citation": "B", "effect": "C", "effects": [], "variations": []}
    readings |= {"settings": [{"name": "epochs"}], "fixed": {}}

    def check(name):
        report = {"published": None, "readings": {**readings, "calibrated": {name: {}}}}
        schema.check_run(RunRecord([], [], report, {}))

    check("epochs")
    with pytest.raises(InputError, match="calibrated=split: must also be among the settings"):
        check("split")


def test_every_paper_of_ours_says_what_was_calibrated():
    for path in (CONF / "published" / "source").glob("*.yaml"):
        assert OmegaConf.load(path).calibrated is not None, path.name


@pytest.mark.parametrize("calibrated", [None, {}])
def test_a_table_that_does_not_say_it_is_judged_with_a_reminder(calibrated):
    published = {**PUBLISHED, "calibrated": calibrated}
    schema.check_run(RunRecord([], [], {"published": published}, {}))
    store = made_up_run({("a", 1): [1.0, 1.1]}, published=published)
    answer = " ".join(Assessment.of(store).analysis.answer)
    assert ("Any match may be calibrated" in answer) == (calibrated is None)

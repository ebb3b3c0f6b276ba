"""What is made of trials whose scores are given."""

import numpy as np
import pytest
from studying import study_of

from shape_evolution.core.study.findings import Findings
from shape_evolution.core.study.model import Failure, Outcome, Trial
from shape_evolution.core.study.remarks import caveats, verdict
from shape_evolution.core.study.store import TrialStore

RATES = "[grid]\nsearch.mutation_rate = [0.1, 0.2, 0.3]"
LOW, MIDDLE, HIGH = [1, 2, 3, 4, 5], [1.5, 2.5, 3.5, 4.5, 5.5], [6, 7, 8, 9, 10]


def outcome(score):
    champion = {"score": score, "metrics": {"no_view": score}, "unmet": [], "generation": 1}
    champion["genome"] = "1 2 3"
    return Outcome(champion, 1, 100, 0.1, "generations", [], np.zeros((2, 3)))


def findings_of(folder, text, *scores, brief="tower"):
    study = study_of(folder, f"seeds = {len(scores[0])}\n{text}", brief)
    results = {
        Trial(cell, seed): Failure("Broke.") if score is None else outcome(score)
        for cell, listed in zip(study.cells, scores, strict=True)
        for seed, score in enumerate(listed, start=1)
    }
    return Findings(study, results)


def pairs(findings):
    return [(comparison.first, comparison.second) for comparison in findings.comparisons]


def test_every_pair_is_tested_and_corrected(tmp_path):
    findings = findings_of(tmp_path, RATES, LOW, MIDDLE, HIGH)
    assert pairs(findings) == [(1, 2), (1, 3), (2, 3)] and not caveats(findings)
    assert findings.comparisons[1][2:] == pytest.approx((-5, 0, 2 / 252, 3 * 2 / 252))
    assert verdict(findings, findings.samples) == (
        "Cell 3 (mutation rate 0.3) has the highest mean score. "
        "It is significantly above all the other 2 cells."
    )


@pytest.mark.parametrize(
    ("text", "scores", "said"),
    [
        ('compare = "no_view"\n', (LOW, MIDDLE, HIGH), "significantly below 1 of the other 2"),
        ("", (LOW, LOW, MIDDLE), "not significantly above any of the other 2"),
        ("", (LOW, HIGH, HIGH), "2 cells share the highest mean score. They are significantly"),
        ("", (LOW, LOW, LOW), "Every cell has the same mean score."),
    ],
)
def test_the_verdict(tmp_path, text, scores, said):
    findings = findings_of(tmp_path, text + RATES, *scores)
    assert said in verdict(findings, findings.samples)


def test_scores_under_different_goals_are_not_compared_but_a_metric_is(tmp_path):
    grid = "[grid]\ngoals.height.weight = [1, 2]\nsearch.mutation_rate = [0.1, 0.2]"
    findings = findings_of(tmp_path, grid, LOW, LOW, HIGH, HIGH)
    assert pairs(findings) == [(1, 2), (3, 4)] and "under compare" in caveats(findings)[0]
    by_metric = findings_of(tmp_path, f'compare = "no_view"\n{grid}', LOW, LOW, HIGH, HIGH)
    assert len(pairs(by_metric)) == 6


def test_nor_are_scores_whose_spans_differ(tmp_path):
    grid = "[grid]\ndesign.length = [24, 48]"
    assert not pairs(findings_of(tmp_path, grid, LOW, HIGH, brief="low_rise"))


def test_too_few_seeds_are_called_so(tmp_path):
    # With three pairs, four seeds give at best 3 × 2 / 70 and five give 3 × 2 / 252.
    single = findings_of(tmp_path, RATES, [1], [2], [3])
    assert not pairs(single) and "use 5 or more" in caveats(single)[0]


def test_a_failed_trial_is_in_no_figure(tmp_path):
    findings = findings_of(tmp_path, RATES, [1, None, 3], [None] * 3, [4, 5, 6])
    assert findings.samples[0].summary.mean == 2 and findings.samples[1].summary is None
    assert pairs(findings) == [(1, 3)] and "4 of 9 trials failed" in caveats(findings)[0]


def test_a_stored_trial_serves_only_its_own_brief_and_seed(tmp_path):
    def stored(text):
        study = study_of(tmp_path, f"seeds = 2\n{text}")
        return [TrialStore(tmp_path, study).load(trial) is not None for trial in study.trials]

    first = study_of(tmp_path, "[search]\nmutation_rate = 0.2")
    TrialStore(tmp_path, first).save(first.trials[0], outcome(1))
    assert stored(f'name = "Renamed"\n{RATES}') == [False, True, False, *[False] * 3]
    assert not any(stored(f"[goals]\nheight.target = 60\n{RATES}"))
    (path,) = tmp_path.glob("trials/*/*")
    whole = path.read_bytes()
    path.with_name("seed_2.trial").write_bytes(whole)
    path.write_bytes(whole[:-9])
    assert not any(stored(RATES))

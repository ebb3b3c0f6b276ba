"""The findings in words: what can be concluded, and what should give a reader pause."""

from collections import Counter

from .findings import Findings, Sample, mean_of, testable
from .model import SCORE, Study
from .statistics import LEVEL, mann_whitney

_UNEQUAL_EFFORT = 1.1  # the most evaluations of a cell, over the fewest


def brief_warnings(study: Study) -> list[str]:
    """Return the warnings on the cells' briefs, which are known before any trial."""
    notes = dict.fromkeys(note for cell in study.cells for note in cell.brief.warnings())
    if any(cell.brief.search["stop_seconds"] for cell in study.cells):
        notes["search.stop_seconds ends a trial by the clock, so results will not repeat."] = None
    return list(notes)


def caveats(findings: Findings) -> list[str]:
    """Return a sentence for each reason to doubt the figures."""
    study, notes = findings.study, []
    total = len(study.trials)
    if unrun := total - findings.finished - len(findings.failures):
        notes.append(f"The study is unfinished: {unrun} of {total} trials are yet to run.")
    if findings.failures:
        notes.append(
            f"{len(findings.failures)} of {total} trials failed, and are in none of the figures."
        )
    if len(findings.scales) > 1 and study.compared == SCORE:
        notes.append(
            "The cells' goals, or the design settings that scale them, differ. Scores are compared "
            "only among cells that share both: to test all the cells, name a metric under compare."
        )
    if unmet := sum(bool(outcome.champion["unmet"]) for outcome in findings.outcomes):
        notes.append(
            f"In {unmet} of {findings.finished} trials the champion misses a required goal. "
            "They count in the figures like the others."
        )
    efforts = [sample.evaluations for sample in findings.samples if sample.outcomes]
    if efforts and max(efforts) > _UNEQUAL_EFFORT * min(efforts):
        notes.append(
            f"The cells' trials tried from {min(efforts):,.0f} to {max(efforts):,.0f} designs, "
            "so a cell may lead by effort alone."
        )
    if seeds := _seeds_needed(findings):
        notes.append(
            f"There are too few seeds to tell the cells apart, however they differ: use {seeds} "
            "or more."
        )
    return notes + brief_warnings(study)


def _seeds_needed(findings: Findings) -> int | None:
    """Return the fewest seeds at which any two cells could differ, if the study has fewer."""
    pairs = sum(len(group) * (len(group) - 1) // 2 for group in findings.groups)
    if not pairs or any(comparison.is_significant for comparison in findings.comparisons):
        return None
    seeds = 2
    while mann_whitney(range(seeds), range(seeds, 2 * seeds))[0] * pairs >= LEVEL:
        seeds += 1
    return seeds if seeds > len(findings.study.seeds) else None


def trial_warnings(findings: Findings) -> list[tuple[str, int]]:
    """Return what the searches warned of, the commonest first, with how many did."""
    known = brief_warnings(findings.study)
    return Counter(w for o in findings.outcomes for w in o.warnings if w not in known).most_common()


def verdict(findings: Findings, group: list[Sample]) -> str:
    """Say how the group's leading cell stands against the rest."""
    tested, metric = testable(group), findings.study.compared_metric
    if len(tested) < 2:
        return ""
    quantity = metric.label.lower() if metric else "score"
    sign = -1 if wants_less(findings.study) else 1
    end, side = ("lowest", "below") if sign < 0 else ("highest", "above")
    merits = {sample.cell: round(sign * mean_of(sample), 9) for sample in tested}
    leaders = [cell for cell, merit in merits.items() if merit == max(merits.values())]
    if len(leaders) == len(tested):
        return f"Every cell has the same mean {quantity}."
    wins = {
        (c.first, c.second) if sign * (c.effect - 0.5) > 0 else (c.second, c.first)
        for c in findings.comparisons
        if c.is_significant
    }
    others = [cell for cell in merits if cell not in leaders]
    beaten = sum(all((a.number, b.number) in wins for a in leaders) for b in others)
    share = "all" if beaten == len(others) else f"{beaten or 'any'} of"
    rivals = "the other cell" if len(others) == 1 else f"{share} the other {len(others)} cells"
    subject = (
        f"Cell {leaders[0].number} ({leaders[0].label}) has the {end} mean {quantity}. It is"
        if len(leaders) == 1
        else f"{len(leaders)} cells share the {end} mean {quantity}. They are"
    )
    return f"{subject} {'' if beaten else 'not '}significantly {side} {rivals}."


def wants_less(study: Study) -> bool:
    """Return whether every cell's goal on the compared metric is to bring it down."""
    goals = [cell.brief.goals.get(study.compared) for cell in study.cells]
    return all(goal and goal.weight >= 0 and goal.interval()[0] <= 0 for goal in goals)

"""One property group per metric, so that each goal has its own tooltip, unit and limits."""

from dataclasses import replace
from typing import Any

from ...core.goals.goal import REQUIRED, WEIGHT, Goal
from ...core.languages.protocol import LanguageSpec
from ...core.schema import Metric
from .declared import as_typed, field, group, property_for, write_group

# A .blend stores the kind by its position: add new ones at the end.
_KINDS = [
    ("TARGET", "Exactly", "Come as near to one value as possible"),
    ("AT_LEAST", "At least", "Any value from this one up will do"),
    ("AT_MOST", "At most", "Any value up to this one will do"),
    ("BETWEEN", "Between", "Any value in this range will do"),
    ("LEAST", "Minimise", "As little as possible"),
    ("MOST", "Maximise", "As much as possible"),
]
NUMBERS = {
    "TARGET": ("target",),
    "AT_LEAST": ("min",),
    "AT_MOST": ("max",),
    "BETWEEN": ("min", "max"),
}
_AIMS = {"LEAST": "min", "MOST": "max"}


def goal_group(language: LanguageSpec, metric: Metric) -> type:
    start = _values_for(Goal(**language.default_goals.get(metric.key, metric.usual_goal)))
    is_required = metric.key in language.default_goals and start["required"]
    percent = metric.percent_of is not None
    is_fine = isinstance(metric.span, int | float) and metric.span <= 2  # a ratio, say
    unit = f" ({metric.goal_unit})" if metric.goal_unit else ""

    def number(key: str, label: str) -> Any:
        return field(
            label,
            metric.tooltip + unit,
            float(start[key]),
            min=0,
            max=100 if percent else 1e9,
            step=5 if is_fine else 100,
            precision=2 if is_fine else 1 if metric.goal_unit == "m" else 0,
            subtype="PERCENTAGE" if percent else "NONE",
        )

    return group(
        f"{language.key}_{metric.key}",
        {
            "use": field(metric.label, metric.tooltip, metric.key in language.default_goals),
            "kind": field("Goal", "What to ask of this measure", start["kind"], items=_KINDS),
            "target": number("target", "Target"),
            "min": number("min", "Least"),
            "max": number("max", "Most"),
            "weight": property_for(replace(WEIGHT, default=float(start["weight"])), precision=1),
            "required": property_for(replace(REQUIRED, default=is_required)),
        },
    )


def read_goal(goal: Any) -> dict[str, Any]:
    """Return the goal as a brief writes it."""
    keys = (*NUMBERS.get(goal.kind, ()), "weight", "required")
    entry = {key: as_typed(getattr(goal, key)) for key in keys}
    return {**entry, "aim": _AIMS[goal.kind]} if goal.kind in _AIMS else entry


def write_goal(owner: Any, metric: Metric, goal: Goal | None) -> None:
    write_group(owner, goal_values(metric, goal))


def goal_values(metric: Metric, goal: Goal | None) -> dict[str, Any]:
    return {"use": goal is not None, **_values_for(goal or Goal(**metric.usual_goal))}


def _values_for(goal: Goal) -> dict[str, Any]:
    given = {
        key: value for key, value in goal.as_entry().items() if key in ("target", "min", "max")
    }
    kinds = [kind for kind, keys in NUMBERS.items() if set(keys) == set(given)]
    kinds += [kind for kind, aim in _AIMS.items() if aim == goal.aim]
    # The unused numbers start from the used one, ready for a change of kind.
    spare = dict.fromkeys(("target", "min", "max"), next(iter(given.values()), 0.0))
    return {**spare, **given, "kind": kinds[0], "weight": goal.weight, "required": goal.required}

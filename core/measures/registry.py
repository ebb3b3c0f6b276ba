"""The registry of measures, and other metrics that mean the same in every language.

Every language gets each registered metric. One that lists a metric in its own spec measures it
itself, by a quicker path, and may give it another span. Nothing here may load numba.
"""

from collections.abc import Mapping
from functools import partial

from ..goals.goal import Goal
from ..schema import Metric, Setting, Settings

# Metrics by the goal that the sidebar first offers.
maximised = partial(Metric, usual_goal={"aim": "max"})
minimised = partial(Metric, usual_goal={"aim": "min"})
fault_count = partial(Metric, span=4, usual_goal={"target": 0})

SUN_EXPOSURE = maximised(
    "sun_exposure",
    "Sun exposure",
    "Sunlit area times the cosine of the sun's angle to it, averaged over the suns by their hours",
    unit="m²",
    span=1000.0,
    needs=("suns",),
)
SURFACE_AREA = minimised(
    "surface_area",
    "Surface area",
    "Area of all outside faces, undersides included",
    unit="m²",
    span=5000.0,
)
FACES = minimised("faces", "Faces", "Number of polygons in the mesh", unit="faces", span=1000.0)
ATTRACTOR_DISTANCE = minimised(
    "attractor_distance",
    "Attractor distance",
    "Gap between the design and each attractor, times its strength, averaged; 0 once it is reached",
    unit="m",
    # Short, so that a step nearer outweighs small losses on other goals and the design arrives.
    span=1.5,
    needs=("attractors",),
)
REPELLER_NEARNESS = minimised(
    "repeller_nearness",
    "Repeller nearness",
    "How close the design is to each repeller, times its strength, averaged; 50% at 16 m",
    unit="%",
    span=6.0,
    needs=("repellers",),
)

TARGET_FIT = Metric(
    "target_fit",
    "Fit to target",
    "The volume that is in both the design and the targets, as a share of that in either",
    unit="%",
    span=100.0,
    usual_goal={"aim": "max", "weight": 6},
    needs=("targets",),
    is_implied_anywhere=True,
    idle_value=0.0,
)

NEIGHBOURS_SUN = (
    Metric(
        "neighbour_sun",
        "Neighbours' sun",
        "The share of its hours of sun that the worst-off of the neighbours' windows keeps",
        unit="%",
        span=40.0,
        usual_goal={"min": 80, "required": True},
        needs=("suns", "windows"),
    ),
    Metric(
        "garden_sun",
        "Gardens' sun",
        "The share of the worst-off garden's area that gets the sun that it needs",
        unit="%",
        span=50.0,
        usual_goal={"min": 50, "required": True},
        needs=("suns", "gardens"),
    ),
)
MIN_SUN_HOURS = Setting(
    "min_sun_hours",
    "Sun needed",
    "The hours of sun on an outside wall that make a room count as sunlit",
    default=1.5,
    high=8784,
    unit="h",
)

# Each names a module beside this one, whose `measure(design)` returns these metrics by key.
MEASURES: dict[str, tuple[Metric, ...]] = {
    "neighbours": NEIGHBOURS_SUN,
    "sun": (SUN_EXPOSURE,),
    "surface": (SURFACE_AREA, FACES),
    "target": (TARGET_FIT,),
}
MESH_METRICS = tuple(metric for metrics in MEASURES.values() for metric in metrics)


def face_budget_conflicts(goals: Mapping[str, Goal], design: Settings) -> list[str]:
    goal = goals.get("faces")
    if goal and goal.aim is None and goal.interval()[0] > design["most_faces"]:
        return [f"The goal faces cannot be met within a face budget of {design['most_faces']:,}."]
    return []

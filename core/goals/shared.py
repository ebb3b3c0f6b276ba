"""Metrics that mean the same in every language. A language gives each its own span."""

from collections.abc import Mapping

from ..schema import Metric, Settings
from .goal import Goal

SUN_EXPOSURE = Metric(
    "sun_exposure",
    "Sun exposure",
    "Sunlit area times the cosine of the sun's angle to it, averaged over the suns by their hours",
    unit="m²",
    span=1000.0,
    usual_goal={"aim": "max"},
    needs=("suns",),
)
SURFACE_AREA = Metric(
    "surface_area",
    "Surface area",
    "Area of all outside faces, undersides included",
    unit="m²",
    span=5000.0,
    usual_goal={"aim": "min"},
)
FACES = Metric(
    "faces",
    "Faces",
    "Number of polygons in the mesh",
    unit="faces",
    span=1000.0,
    usual_goal={"aim": "min"},
)
ATTRACTOR_DISTANCE = Metric(
    "attractor_distance",
    "Attractor distance",
    "Gap between the design and each attractor, times its strength, averaged; 0 once it is reached",
    unit="m",
    # Short, so that a step nearer outweighs small losses on other goals and the design arrives.
    span=1.5,
    usual_goal={"aim": "min"},
    needs=("attractors",),
)
REPELLER_NEARNESS = Metric(
    "repeller_nearness",
    "Repeller nearness",
    "How close the design is to each repeller, times its strength, averaged; 50% at 16 m",
    unit="%",
    span=6.0,
    usual_goal={"aim": "min"},
    needs=("repellers",),
)

MESH_METRICS = (SUN_EXPOSURE, SURFACE_AREA, FACES)


def face_budget_conflicts(goals: Mapping[str, Goal], design: Settings) -> list[str]:
    goal = goals.get("faces")
    if goal and goal.aim is None and goal.interval()[0] > design["most_faces"]:
        return [f"The goal faces cannot be met within a face budget of {design['most_faces']:,}."]
    return []

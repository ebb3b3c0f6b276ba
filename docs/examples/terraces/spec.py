"""The settings, metrics and materials of terraces. Nothing here may load numba."""

from ...schema import Material, Metric, Setting
from ..protocol import LanguageSpec

SETTINGS = (
    Setting("storeys", "Storeys", "How many there are", 6, low=1, high=40, restarts=True),
    Setting("side", "Side", "Of the square that the building stands in", 24.0, 4, 200, "m"),
)
METRICS = (
    Metric("floor_area", "Floor area", "Of all storeys", "m²", 2000, {"aim": "max"}),
    Metric("terraces", "Terraces", "Roofs that a storey opens onto", "m²", 200, {"min": 200}),
)
SPEC = LanguageSpec(
    key="terraces",
    label="Terraces",
    tooltip="Stepped buildings",
    settings=SETTINGS,
    metrics=METRICS,
    default_goals={"floor_area": {"aim": "max"}, "terraces": {"min": 200}},
    gallery_measures=("floor_area", "terraces"),
    headline=("floor_area",),
    materials=(Material("wall", "Wall", (0.90, 0.88, 0.84)),),
    conflicts=lambda _goals, _design: [],
    gene_type="int16",
)

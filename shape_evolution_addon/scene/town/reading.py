"""From files to a town, by what the user has said. This changes nothing in the scene."""

import json
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import bpy
from mathutils import Matrix

from ....core.brief.paths import is_there
from ....core.errors import UserError, clipped, suggest
from ....core.imports import guessing, systems
from ....core.imports.asking import Answer, Question, Reading, Wishes
from ....core.imports.building import build_town
from ....core.imports.formats import read_files
from ....core.imports.layers import Layer
from ....core.imports.town import Town
from ....core.site.map_place import MapPlace
from ...properties.scene_settings import settings_of
from .. import georeference
from . import marks

_PROPERTIES = {key: "label" if key == "name" else key for key in Reading._fields}
_MOST_OFFERED = 12  # layers, in a question
_ANGLE = r"([-+]?\d+(?:[.,]\d+)?)\s*°?\s*([{}]?)"
_PLACE = re.compile(rf"\(?{_ANGLE.format('NS')}[,;\s]+{_ANGLE.format('EW')}\)?", re.IGNORECASE)


@dataclass
class Job:
    """A Job is some files that have been read, and all that the user has said of them."""

    paths: list[Path]
    layers: list[Layer]
    systems: dict[str, str] = field(default_factory=dict)  # as in `Wishes`
    told: dict[str, dict[str, Any]] = field(default_factory=dict)  # parts of each layer's reading
    at: str = ""
    radius: float = 0.0
    is_sample: bool = False
    starts_anew: bool = False  # the scene's last import goes, and its place on the map with it
    is_whole: bool = False  # it has the last import's files too, and so stands in for that
    earlier: "Job | None" = None  # the last import, which these files may belong with

    @classmethod
    def of_files(cls, scene: bpy.types.Scene, paths: Sequence[Path]) -> "Job":
        record, job = settings_of(scene).imported, cls([*paths], guessing.split(read_files(paths)))
        job.starts_anew = bool(record.paths) and (record.is_sample or not marks.imported(scene))
        if record.paths and not job.starts_anew:
            # A newer file of the same name takes the place of the old one.
            names = {path.name for path in paths} | {layer.file for layer in job.layers}
            others = [path for path in _paths(record) if path.name not in names]
            with suppress(UserError):
                job.earlier = cls._recorded(scene, others)
        return job

    @classmethod
    def again(cls, scene: bpy.types.Scene) -> "Job":
        paths = _paths(settings_of(scene).imported)
        for path in (path for path in paths if not is_there(path)):
            raise UserError(f"{path} is no longer there: choose it again with Import Site.")
        return cls._recorded(scene, paths)

    @classmethod
    def _recorded(cls, scene: bpy.types.Scene, paths: list[Path]) -> "Job":
        record = settings_of(scene).imported
        layers = guessing.split(read_files(paths)) if paths else []
        job = cls(paths, layers, json.loads(record.systems), {}, record.at, record.radius)
        job.is_sample, job.is_whole = record.is_sample, True
        for entry in record.layers:
            before = json.loads(entry.as_read)
            now = {key: getattr(entry, name) for key, name in _PROPERTIES.items()}
            changes = {key: value for key, value in now.items() if value != before.get(key, value)}
            job.told[entry.name] = json.loads(entry.told) | changes
            if entry.system != before["system"]:
                job.systems[entry.file], job.starts_anew = entry.system, True
        return job

    def tell_parcels(self, name: str) -> None:
        keys = [x.key for x in self.layers if name in (x.key, x.name, guessing.own_name(x))]
        if not keys:
            known = [layer.key for layer in self.layers]
            raise UserError(f"There is no layer '{clipped(name)}': {suggest(name, known[:200])}")
        self.told |= {key: {"use": "parcels"} for key in keys}

    def answers_by_file(self) -> dict[str, str]:
        """An answer for all of these files is not meant for any that come later."""
        unstated = {layer.file for layer in self.layers if not layer.crs}
        files = unstated or {layer.file for layer in self.layers}
        answers = dict.fromkeys(files, self.systems.get("", "")) | self.systems
        return {file: answer for file, answer in answers.items() if file and answer}

    def with_earlier(self, earlier: "Job") -> "Job":
        files = {layer.file for layer in self.layers}
        is_told_anew = bool(self.systems) and not earlier.layers
        return replace(
            self,
            paths=earlier.paths + self.paths,
            layers=[layer for layer in earlier.layers if layer.file not in files] + self.layers,
            systems=earlier.systems | self.systems,
            told=earlier.told | self.told,
            at=self.at or earlier.at,
            radius=self.radius or earlier.radius,
            starts_anew=earlier.starts_anew or is_told_anew,
            is_whole=True,
        )


class Doubt(NamedTuple):
    question: Question
    is_of_layers: bool = False  # it asks which has the parcels, and not for a system

    def answer(self, job: Job, value: str) -> None:
        if self.is_of_layers:
            job.tell_parcels(value)
        else:
            job.systems |= dict.fromkeys(self.question.files, value)

    def spelt_out(self) -> str:
        listed = "; or ".join(f"'{each.value}' ({each.meaning})" for each in self.question.answers)
        argument = "parcel_layer" if self.is_of_layers else "crs"
        return f"{self.question.text} Give `{argument}`: {listed}."


class Read(NamedTuple):
    job: Job
    readings: dict[str, Reading]
    town: Town


def read_town(scene: bpy.types.Scene, job: Job, step: Callable[[float], None]) -> Read | Doubt:
    """Build the town with the last import's files if they fit, so that all share one ground."""
    if job.earlier:
        with suppress(UserError):
            return _read(scene, job.with_earlier(job.earlier), step)
    return _read(scene, job, step)


def _read(scene: bpy.types.Scene, job: Job, step: Callable[[float], None]) -> Read | Doubt:
    uses = {key: told["use"] for key, told in job.told.items() if "use" in told}
    guesses = guessing.guess(job.layers, uses).items()
    readings = {key: reading._replace(**job.told.get(key, {})) for key, reading in guesses}
    place = _place(scene, job.starts_anew)
    wishes = Wishes(readings, job.systems, _latitude_and_longitude(job.at), job.radius, place)
    used = [layer for layer in job.layers if readings[layer.key].use != "none"]
    if not used and not uses and (question := _which_layer(job.layers)).answers:
        return Doubt(question, is_of_layers=True)
    if used and (questions := systems.questions(used, wishes)):
        return Doubt(questions[0])
    step(0.5)
    return Read(job, readings, build_town(job.layers, wishes))


def _which_layer(layers: Sequence[Layer]) -> Question:
    fitting = (layer for layer in layers if layer.kind != "points")
    likely = sorted(fitting, key=lambda layer: (layer.kind != "areas", -len(layer.shapes)))
    answers = [Answer(x.key, f"{x.name or x.file}: {len(x.shapes):,} {x.kind}") for x in likely]
    files = tuple(dict.fromkeys(layer.file for layer in layers))
    text = f"No layer of {', '.join(files)} is clearly part of a site. Which has the parcels?"
    return Question(files, text, tuple(answers[:_MOST_OFFERED]))


def _place(scene: bpy.types.Scene, starts_anew: bool) -> MapPlace | None:
    """Return the scene's place as it will be without a preset's site, or the last import."""
    settings = settings_of(scene)
    stored = settings.map_place
    try:
        if starts_anew:
            georeference.write_place(scene, None)
        georeference.take_place(scene, None, Matrix.Identity(4), restoring=False)
        return georeference.read_place(scene)
    finally:
        settings.map_place = stored


def _latitude_and_longitude(text: str) -> tuple[float, float] | None:
    if not text.strip():
        return None
    if not (match := _PLACE.fullmatch(text.strip().replace("−", "-"))):
        raise UserError(
            f"'{clipped(text)}' is not a latitude and a longitude: write them as 47.5113, 8.0865."
        )
    north, east = (
        float(match[n].replace(",", ".")) * (-1 if match[n + 1].upper() in ("S", "W") else 1)
        for n in (1, 3)
    )
    return north, east


def _paths(record: Any) -> list[Path]:
    return [Path(path) for path in json.loads(record.paths or "[]")]


def write_record(scene: bpy.types.Scene, read: Read) -> None:
    record, job = settings_of(scene).imported, read.job
    answers = job.answers_by_file()
    record.paths, record.systems = json.dumps([*map(str, job.paths)]), json.dumps(answers)
    record.at, record.radius, record.is_sample = job.at, job.radius, job.is_sample
    record.notes = json.dumps(read.town.notes)
    record.layers.clear()
    for layer in sorted(job.layers, key=lambda layer: read.readings[layer.key].use == "none"):
        entry, reading = record.layers.add(), read.readings[layer.key]
        entry.name, entry.file, entry.system = layer.key, layer.file, answers.get(layer.file, "")
        for key, name in _PROPERTIES.items():
            setattr(entry, name, getattr(reading, key))
        entry.summary, entry.fields = guessing.describe(layer, reading), json.dumps([*layer.fields])
        entry.as_read = json.dumps(reading._asdict() | {"system": entry.system})
        entry.told = json.dumps(job.told.get(layer.key, {}))
    record.layer_index = max(0, min(record.layer_index, len(record.layers) - 1))

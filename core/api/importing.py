"""From a map's files to a brief, for the command `site` and for `import_site`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import Any, get_args

import shapely

from ..brief.town_brief import BRIEF_FILE, write_town
from ..errors import UserError, clipped, suggest
from ..imports import guessing, plots, systems
from ..imports.asking import Question, Reading, Wishes
from ..imports.building import build_town
from ..imports.formats import read_files
from ..imports.guessing_fields import UNITS
from ..imports.layers import Layer, Use
from ..imports.town import Town
from ..languages import SPECS

_FIELDS: dict[str, tuple[Use, ...]] = {
    "height": ("buildings", "terrain"),
    "storeys": ("buildings",),
    "width": ("streets",),
    "name": ("parcels", "buildings", "streets"),
}
_FEW = 8  # layers that are left out, and are still listed one by one


@dataclass(frozen=True)
class Request:
    """A Request is all that was told of an import. `import_site` explains its members."""

    files: Sequence[Path]
    out: Path
    at: tuple[float, float] | None = None
    radius: float = 0.0
    crs: Mapping[str, str] = field(default_factory=dict)  # as `Wishes.systems`
    layers: Mapping[str, str] = field(default_factory=dict)
    fields: Mapping[str, str] = field(default_factory=dict)
    parcels: Sequence[str] = ()
    block: bool = False
    language: str = "blocks"


def write_site(
    request: Request, tell: Callable[[str], None], option: Callable[[str, str, str], str]
) -> Path:
    """Write the brief, and return its path.

    `option` spells an option, the file or layer that it is for, if any, and its value.
    """
    if request.language not in SPECS:
        cure = suggest(request.language, SPECS)
        raise UserError(f"There is no language '{clipped(request.language)}': {cure}")
    layers = guessing.split(read_files(request.files))
    readings = _readings(layers, request)
    _tell_readings(layers, readings, tell)
    files = [layer.file for layer in layers]
    told = {name and _one_of(name, files, "file"): code for name, code in request.crs.items()}
    wishes = Wishes(readings, told, request.at, request.radius)
    used = [layer for layer in layers if readings[layer.key].use != "none"]
    if not used:
        example = option("layer", layers[0].key, "parcels")
        raise UserError(f"No layer looks like part of a site: say which is, as in {example}.")
    if questions := systems.questions(used, wishes):
        raise _asked(questions[0], used, option)
    town = build_town(layers, wishes)
    for note in town.notes:
        tell(note)
    plot = _plot(town, request, tell, option)
    for note in write_town(town, plot, request.out, request.language):
        tell(note)
    return request.out / BRIEF_FILE


def _one_of(name: str, known: Sequence[str], kind: str) -> str:
    for each in known:
        if each.casefold() in (name.casefold(), PurePath(name).name.casefold()):
            return each
    raise UserError(f"There is no {kind} '{clipped(name)}': {suggest(name, known[:200])}")


def _readings(layers: Sequence[Layer], request: Request) -> dict[str, Reading]:
    told: dict[str, Any] = {}
    for name, use in request.layers.items():
        named = [layer.key for layer in layers if name.casefold() in _names(layer)]
        for key in named or [_one_of(name, [layer.key for layer in layers], "layer")]:
            told[key] = _one_of(use, get_args(Use), "use of a layer")
    readings = guessing.guess(layers, told)
    for what, name in request.fields.items():
        if (what := _one_of(what, [*_FIELDS, "unit"], "kind of field")) == "unit":
            unit = _one_of(name, list(UNITS), "unit of heights")
            change = {k: unit for k, reading in readings.items() if reading.use == "buildings"}
        else:
            fitting = [layer for layer in layers if readings[layer.key].use in _FIELDS[what]]
            known = [key for layer in fitting for key in layer.fields]
            if name and not known:
                raise UserError(f"No layer of {_FIELDS[what][0]} has a field '{clipped(name)}'.")
            name = name and _one_of(name, list(dict.fromkeys(known)), "field")
            change = {layer.key: name for layer in fitting if name in ("", *layer.fields)}
        changes: dict[str, Any] = {key: {what: value} for key, value in change.items()}
        readings |= {key: readings[key]._replace(**each) for key, each in changes.items()}
    return readings


def _names(layer: Layer) -> set[str]:
    names = layer.key, layer.name, guessing.own_name(layer), layer.file, PurePath(layer.file).stem
    return {name.casefold() for name in names}


def _tell_readings(
    layers: Sequence[Layer], readings: Mapping[str, Reading], tell: Callable[[str], None]
) -> None:
    unused = [layer for layer in layers if readings[layer.key].use == "none"]
    for layer in layers:
        if len(unused) <= _FEW or layer not in unused:
            tell(f"{layer.key}: {guessing.describe(layer, readings[layer.key])}.")
    if len(unused) > _FEW:
        names = dict.fromkeys(guessing.own_name(layer) or layer.key for layer in unused)
        tell(f"Layers left out: {', '.join(names)}.")


def _asked(
    question: Question, layers: Sequence[Layer], option: Callable[[str, str, str], str]
) -> UserError:
    is_of_all = {layer.file for layer in layers} <= set(question.files)
    choices = []
    for answer in question.answers:
        kind = "units" if answer.value.isalpha() else "crs"
        flags = (
            option(kind, file, answer.value) for file in ([""] if is_of_all else question.files)
        )
        choices.append(f"{' '.join(flags)} ({answer.meaning.rstrip('.')})")
    listed = "; or ".join(choices) or option("crs", "" if is_of_all else question.files[0], "CODE")
    return UserError(f"{question.text} Add {listed}.")


def _plot(
    town: Town,
    request: Request,
    tell: Callable[[str], None],
    option: Callable[[str, str, str], str],
) -> shapely.Polygon | None:
    names = [parcel.name for parcel in town.parcels]
    if request.parcels and not names:
        raise UserError("The files have no parcels to choose from.")
    wanted = (f"Parcel {name}" if f"Parcel {name}" in names else name for name in request.parcels)
    chosen = [names.index(_one_of(name, names, "parcel")) for name in wanted] or town.plot
    is_placed = bool(request.at and town.place and town.place.crs)
    if request.block:
        plot = plots.block_at(town.streets, town.focus)
        tell(f"The plot is the street block, of {plot.area:,.0f} m².")
        return plot
    if parcels := [town.parcels[n] for n in chosen]:
        try:
            plot = plots.join(parcels, town.focus if is_placed else None)
        except UserError as error:
            if request.parcels:
                raise
            tell(str(error))
        else:
            source = " and ".join(f"'{parcel.name}'" for parcel in parcels)
            tell(f"The plot is {source}, of {plot.area:,.0f} m².")
            if (rest := shapely.union_all([p.outline for p in parcels]).area - plot.area) > 1:
                tell(f"Its pieces that lie apart, of {rest:,.0f} m², are left out.")
            if is_placed and not plot.intersects(shapely.Point(town.focus)):
                tell("The place that was given is not on it.")
            return plot
    if not names:
        why = "the files have no parcels"
        why += f". {option('block', '', '')} takes the street block" * bool(town.streets)
    elif is_placed:
        why = "no parcel holds that place"
    else:
        ways = [option("at", "", "LATITUDE,LONGITUDE")] * bool(town.place and town.place.crs)
        why = f"choose one by {' or '.join([*ways, option('parcel', '', names[0])])}"
    tell(f"The brief has no plot: {why}.")
    return None

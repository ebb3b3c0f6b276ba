"""Settling each file's reference system and units, and asking where they are in doubt.

What the user says comes first, then what a file states if its numbers bear that out. The other
files are placed by those, by the latitude and longitude given, by their names or by their numbers.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ..errors import UserError, clipped
from .asking import Answer, Question, Wishes
from .coverage import Coverage, gap_between
from .layers import Layer
from .locating import (
    Landmark,
    first_fit,
    named_system,
    offered_systems,
    plain_system,
    seems_swapped,
    system_at,
    variants,
)
from .map_grids import grid_of, place_text
from .system import System
from .units import (
    is_like_utm,
    is_possible,
    is_usual,
    likely_units,
    size_text,
    unit_answer,
    unit_name,
)

# Degrees beyond its area that a system is still believed. Countries stretch a zone over their land.
_STATED_MARGIN, _TOLD_MARGIN = 4, 10
_AT_HAND = 5000  # m from a file, within which a latitude and longitude agree with it


def questions(layers: Sequence[Layer], wishes: Wishes) -> list[Question]:
    """Return the doubts that the wishes leave open. A wrong answer raises UserError."""
    return list(Findings.of(layers, wishes).questions.values())


def spelt_out(question: Question) -> str:
    answers = "; ".join(f"'{each.value}' ({each.meaning})" for each in question.answers)
    return f"{question.text} Answer with a reference system or a unit: {answers}."


@dataclass
class Findings:
    """Findings hold a system or a question for each file, and notes on what was taken."""

    wishes: Wishes
    systems: dict[Coverage, System] = field(default_factory=dict)
    questions: dict[Coverage, Question] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, layers: Sequence[Layer], wishes: Wishes) -> "Findings":
        _check(wishes)
        found = cls(wishes)
        # Closed shapes tell the most, so other files follow those that have them.
        files = sorted(Coverage.all_of(layers), key=lambda file: -len(file.areas))
        stated = {file: _stated(file) for file in files}
        told = {file: _told(file, wishes, stated) for file in files}
        for file in files:
            if (system := told[file]) and system.grid:
                system = found.systems[file] = _obeyed(file, system)
                where = place_text(*system.degrees(file.middle))
                found.notes.append(f"{file.file} was read as {system}, so it lies at {where}.")
            elif not system and (system := stated[file]) and _holds(file, system, files, wishes):
                found.systems[file] = system
        rest = [file for file in files if file not in found.systems]
        for file in sorted(rest, key=lambda file: not (told[file] or _speaks_for_itself(file))):
            found._settle(file, told[file], stated[file])
        return found

    def _landmarks(self) -> Iterator[Landmark]:
        seen = set()
        for file, system in self.systems.items():
            if system.grid and system.grid.code not in seen:
                seen.add(system.grid.code)
                reach = file.width * system.metres
                yield Landmark(
                    f"with {file.file}", *system.degrees(file.middle), reach, system.grid
                )
        if at := self.wishes.at:
            yield Landmark(f"at {place_text(at[1], at[0])}", at[1], at[0])
        if (place := self.wishes.place) and place.crs and (grid := grid_of(place.crs)):
            longitude, latitude = grid.to_degrees(*place.at[:2])
            if math.isfinite(longitude):
                yield Landmark("with the scene", longitude, latitude, 1000, grid)

    def _settle(self, file: Coverage, told: System | None, stated: System | None) -> None:
        """Find a system for a file that has none to be believed, or else ask."""
        unit = told.unit if told else 0.0
        doubt = "" if told and file.stated else _doubt(file)
        for system, reason in self._clues(file, unit, stated):
            if system:
                self.systems[file] = system
                if system != stated:
                    start = f"{doubt}. It" if doubt else file.file
                    self.notes.append(f"{start} was read as {system}, {reason}.")
                return
        if told:
            self.systems[file] = told
        elif stated and self.wishes.at:
            self.systems[file] = stated  # projecting says how far apart the two are
        elif not self._follow(file):
            self._judge_alone(file, stated, doubt)

    def _clues(
        self, file: Coverage, unit: float, stated: System | None
    ) -> Iterator[tuple[System | None, str]]:
        """Yield what each kind of evidence makes of a file, the strongest first."""
        named = None if stated else named_system(file, unit)
        for mark in list(self._landmarks()):
            if named and named.distance(file.box, mark.longitude, mark.latitude) < _AT_HAND:
                yield named, "as its name says"
            yield system_at(file, mark, unit), f"in which it lies {mark.name}"
        yield named, "as its name says"
        if not (unit or stated):
            if file.stated and (grid := grid_of(file.stated)):
                yield first_fit(file, variants(file, grid), 0), "which its numbers fit"
            yield plain_system(file), "the only common system that its numbers fit"

    def _follow(self, file: Coverage) -> bool:
        """Give a file the unit, or the question, of one whose numbers it shares."""
        header = file.layers[0].unit
        if header and is_usual(file, header):
            return False
        for other in (*self.systems, *self.questions):
            if gap_between(file.box, other.box) > max(file.width, other.width):
                continue
            if question := self.questions.get(other):
                if file.is_near_zero and not 0.02 < file.width / (other.width or 1) < 50:
                    continue
                self.questions[other] = question._replace(files=(*question.files, file.file))
                return True
            if not (system := self.systems[other]).grid and is_possible(file, system.unit):
                self.systems[file] = system
                return True
        return False

    def _judge_alone(self, file: Coverage, stated: System | None, doubt: str) -> None:
        if stated:
            text = f"{file.file} seems to have its latitudes and longitudes swapped. Has it?"
            ways = stated._replace(is_swapped=True), stated
            self._ask(file, text, [way.answer(file) for way in ways])
            return
        units, header = likely_units(file), file.layers[0].unit
        is_survey = file.is_cad or all(layer.points is not None for layer in file.layers)
        is_lost = any(system.grid for system in self.systems.values())
        if (is_survey or file.is_near_zero or is_lost) and len(units) == 1:
            self.systems[file] = System(None, units[0])
            says = f", though it says {unit_name(header)}" * (header not in (0, units[0]))
            start = f"{doubt}. It" if file.stated else file.file
            size = size_text(file, units[0])
            self.notes.append(f"{start} was read in {unit_name(units[0])}{says}, so it is {size}.")
        elif is_survey or file.is_near_zero:
            says = f"says that it is in {unit_name(header)}, but its sizes put that in doubt"
            text = f"{file.file} {says if header else 'does not give its units'}. What are they?"
            text += " A unit may be any length, such as 2.5mm." * bool(header)
            self._ask(file, text, [unit_answer(file, unit) for unit in units])
        else:
            answers = [system.answer(file) for system in offered_systems(file)]
            value, meaning = unit_answer(file, units[0])
            no_map = Answer(value, f"{meaning}, on no map, with north taken as up")
            # Those numbers do not tell the zone, so any one place is a long shot.
            answers.insert(0 if is_like_utm(file) else len(answers), no_map)
            text = f"{doubt}. Which is it in?" + " It could be any UTM zone." * is_like_utm(file)
            cure = " The site's latitude and longitude would settle it."
            self._ask(file, text + cure * (not self.wishes.at), answers)

    def _ask(self, file: Coverage, text: str, answers: Sequence[Answer]) -> None:
        self.questions[file] = Question((file.file,), text, tuple(answers))


def _check(wishes: Wishes) -> None:
    if wishes.at and not (abs(wishes.at[0]) <= 90 and abs(wishes.at[1]) <= 180):
        raise UserError(
            "The place {:g}, {:g} is not on Earth: give a latitude from -90 to 90, "
            "then a longitude from -180 to 180.".format(*wishes.at)
        )


def _stated(file: Coverage) -> System | None:
    """Return the system that a file states, if its numbers can be that system's."""
    grid = grid_of(file.stated) if file.stated else None
    return first_fit(file, [System(grid)], _STATED_MARGIN) if grid else None


def _holds(file: Coverage, stated: System, files: Sequence[Coverage], wishes: Wishes) -> bool:
    """Return whether nothing else speaks against the system that a file states."""
    if wishes.at:
        return stated.distance(file.whole, *wishes.at[::-1]) < _AT_HAND
    # Streets have no corners to judge by, so they go with the buildings among them.
    lead = next(other for other in files if gap_between(file.box, other.box) <= file.width)
    return not (stated.grid and stated.grid.crs.is_geographic and seems_swapped(lead))


def _speaks_for_itself(file: Coverage) -> bool:
    return bool(named_system(file, 0.0) or plain_system(file))


def _doubt(file: Coverage) -> str:
    """Return why a file's own word is not enough, as a sentence with no full stop."""
    if not file.stated:
        return f"{file.file} names no reference system"
    if not (grid := grid_of(file.stated)):
        return f"{file.file} names a reference system that is not known, '{clipped(file.stated)}'"
    fault = System(grid).fault(file, _STATED_MARGIN)
    fault = fault or f"it would lie at {place_text(*System(grid).degrees(file.middle))}"
    return f"{file.file} should be in {grid}, but then {fault}"


def _told(file: Coverage, wishes: Wishes, stated: dict[Coverage, System | None]) -> System | None:
    """Return the user's answer for a file. One for all files is meant for those that need one."""
    if answer := wishes.systems.get(file.file, "").strip():
        return System.told(answer)
    if not (answer := wishes.systems.get("", "").strip()):
        return None
    system = System.told(answer)
    if not stated[file]:
        return system
    if not (all(stated.values()) and system.grid):
        return None
    fitting = [each for each in stated if not system.fault(each, _TOLD_MARGIN)]
    return system if file in fitting or not fitting else None


def _obeyed(file: Coverage, told: System) -> System:
    """Return the system that the user gave, with the unit and the order that the file has."""
    assert told.grid
    ways = [told] if told.is_swapped else variants(file, told.grid, told.unit)
    if system := first_fit(file, ways, 1) or first_fit(file, [told], _TOLD_MARGIN):
        return system
    raise UserError(f"{file.file} cannot be in {told}: {told.fault(file, _TOLD_MARGIN)}.")

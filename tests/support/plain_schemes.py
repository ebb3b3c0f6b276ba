"""Blocks with entrances, branches and other flats, slowly and straight from their definitions."""

from itertools import product

from plain_blocks import SIDES, shifted

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages.blocks.rulebook import LIVING, SERVICE, rulebook_of
from shape_evolution.core.languages.protocol import Variation
from shape_evolution.core.search.problem import Problem

STEPS = [(1, 0, 0), (0, -1, 0), (-1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, -1)]
FREE = {
    "grammar": "mixed",
    "length": 90,
    "variable_length": True,
    "ground_floor": True,
    "branching": True,
    "entrances": 3,
    "module": [4, 3.5, 3],
}


def brief(site=None, goals=None, search=None, meshes=None, **design):
    data = {"language": "blocks", "design": design, "site": site or {}, "search": search or {}}
    return read_brief(data | ({"goals": goals} if goals else {}), lambda name, _up: meshes[name])


def bred(for_brief, count=40, rounds=4, published=False):
    """Random designs, and then their descendants."""
    problem = Problem(for_brief)
    genomes = seeds = problem.language.seed(streams(3, 0, Purpose.SEEDING, count), published)
    for generation in range(rounds):
        breeding = streams(3, generation, Purpose.VARIATION, count)
        variation = Variation(published, 0.1, 0.5)
        genomes = problem.language.vary(genomes, genomes[::-1].copy(), breeding, variation)[0]
    return problem, [*seeds[: count // 4], *genomes]


class Scheme:
    """Cells count from the origin's. It asserts that nothing is built twice."""

    def __init__(self, text, design, given=()):
        book, self.lift = rulebook_of(design), int(not design["ground_floor"])
        self.corridors, self.flights, self.entrances, self.flats = set(), set(), set(), []
        cursor = [self._enter(*column) for column in given][:1]
        for word in text.split():
            if word.startswith("@"):
                cursor = [self._enter(*map(int, word[1:].split(":")))]
            elif int(word) > len(book.rules):
                step = shifted(cursor[0], STEPS[int(word) - len(book.rules) - 1])
                assert design["branching"] or step not in self.corridors
                self.corridors.add(step)
                if step[2] != cursor[0][2]:
                    self.flights.add(max(step, cursor[0]))
                cursor = [step]
            else:
                rule = book.rules[int(word) - 1]
                cells = [shifted(cursor[0], cell) for cell in rule.cells]
                uses = dict(zip(cells, book.uses(rule), strict=True))
                self.flats.append({"door": cursor[0], "type": rule.flat_type, "uses": uses})
        listed = [*self.corridors, *(cell for flat in self.flats for cell in flat["uses"])]
        self.cells = set(listed)
        assert len(self.cells) == len(listed)

    def _enter(self, x, y):
        self.entrances.add((x, y, 0))
        self.corridors |= {(x, y, 0), (x, y, self.lift)}
        self.flights |= {(x, y, 1)} if self.lift else set()
        return x, y, self.lift

    def living(self, flat):
        return [cell for cell, use in flat["uses"].items() if use == LIVING]

    def joined(self, cell):
        beside = {shifted(cell, side) for side in SIDES[:4]} & self.corridors
        upright = (shifted(cell, side) for side in SIDES[4:])
        return beside | {other for other in upright if max(cell, other) in self.flights}

    def gets_out(self, cell, fire):
        reached = [cell]
        for here in reached:
            reached += [each for each in self.joined(here) if each not in reached and each != fire]
        return bool(set(reached) & self.entrances - {fire})

    def has_two_ways_out(self, door):
        """By Menger's theorem: no one cell, nor the door's own entrance, cuts it off."""
        return all(self.gets_out(door, fire) for fire in self.corridors)

    def walk(self, door, module):
        stairs = self.entrances | self.flights | {shifted(c, SIDES[5]) for c in self.flights}
        walks = {door: 0}
        for _, side in product(self.corridors, SIDES[:4]):
            for cell, walk in list(walks.items()):
                if (other := shifted(cell, side)) in self.corridors:
                    further = walk + module[abs(side[1])]
                    walks[other] = min(walks.get(other, further), further)
        return min(walks[cell] for cell in stairs & walks.keys())

    def metrics(self, module, mix, plot_area):
        cells, flats, (x, y, z) = self.cells, self.flats, module
        areas = dict(zip(SIDES, (y * z, y * z, x * z, x * z, x * y, x * y), strict=True))
        skin = sum(areas[s] for cell in cells for s in SIDES if shifted(cell, s) not in cells)
        rooms = [cell for flat in flats for cell, use in flat["uses"].items() if use != SERVICE]
        lived_on = {cell[2] for flat in flats for cell in flat["uses"]}
        top = max(cell[2] for cell in cells)
        types = [flat["type"] for flat in flats]
        stacked = [
            all((a, b, floor) in self.flights for floor in range(1, c)) for a, b, c in self.flights
        ]
        hanging = [any((a, b, f) not in cells for f in range(self.lift, c)) for a, b, c in cells]
        misplaced = sum(abs(types.count(n) - share * len(flats)) for n, share in enumerate(mix)) / 2
        return {
            "flats": len(flats),
            "entrances": len(self.entrances),
            "circulation": len(self.corridors),
            "height": z * (top + 1),
            "floor_area": x * y * len(cells),
            "surface_area": skin,
            "envelope_ratio": skin / (x * y * z * len(cells)),
            "plot_ratio": x * y * len(cells) / plot_area,
            "coverage": 100 * x * y * len({cell[:2] for cell in cells}) / plot_area,
            "net_to_gross": 100 * (1 - len(self.corridors) / len(cells)),
            "overhang": 100 * sum(hanging) / len(cells),
            "mix_error": 100 * misplaced / len(flats) if flats else 100,
            "dark_rooms": sum(all(shifted(c, s) in cells for s in SIDES[:4]) for c in rooms),
            "empty_floors": len(set(range(self.lift, top + 1)) - lived_on),
            "stairs": len({cell[:2] for cell in self.flights}),
            "stacked_stairs": 100 * sum(stacked) / len(stacked) if stacked else 100,
            "longest_walk": max((self.walk(flat["door"], module) for flat in flats), default=0),
            "two_ways_out": sum(self.has_two_ways_out(flat["door"]) for flat in flats),
        }

"""The genes of a house of wings, and the text of any house.

A row holds the genes of extrusions and then those of wings. Those that it does not use are 0.
"""

import numpy as np

from ...schema import Bools, Genome, Genomes
from ..genes import BIT, REAL, Genes, Segment
from ..protocol import Invalid
from .massing import GENES

PLANS = ("bar", "L-shaped", "T-shaped", "U-shaped", "courtyard")
_PLAN_BY_LOWER = {plan.lower(): plan for plan in PLANS}
ROOFS = ("gabled", "hipped", "single-pitch", "flat")
BAR, L_SHAPED, T_SHAPED, U_SHAPED, COURTYARD = range(1, 6)  # 0 is a house of extrusions
GABLED, HIPPED, SINGLE_PITCH, FLAT = range(4)
WING_GENES = Genes(
    [
        Segment("proportions", REAL, 5),
        Segment("size", REAL, 1),
        Segment("place and turn", REAL, 3),
        Segment("pitch and finish", REAL, 2),
        Segment("mirror, lean and variant", BIT, 3),
    ]
)
PLAN, ROOF, FIRST = GENES.size, GENES.size + 1, GENES.size + 2
PROPORTIONS, SIZE, PLACE, PITCH, MIRROR = (FIRST + WING_GENES.table[:, 1]).tolist()
TURN, FINISH, LEAN, VARIANT = PLACE + 2, PITCH + 1, MIRROR + 1, MIRROR + 2
WIDTH = FIRST + WING_GENES.size


def have_wings(genomes: Genomes) -> Bools:
    return (genomes[:, PLAN : PLAN + 1] > 0).any(axis=1)


def fitted(genomes: Genomes) -> Genomes:
    """Return rows of any width and content made well-formed. A well-formed one is kept."""
    given, rows = np.zeros((2, len(genomes), WIDTH), np.int16)
    given[:, : genomes.shape[1]] = np.nan_to_num(genomes[:, :WIDTH]).clip(0, 2**15 - 1)
    winged = have_wings(given)
    rows[~winged, :PLAN] = GENES.fitted(given[~winged])
    rows[winged, PLAN:FIRST] = np.minimum(given[winged, PLAN:FIRST], (COURTYARD, FLAT))
    rows[winged, FIRST:] = WING_GENES.fitted(given[winged, FIRST:])
    return rows


def write(genome: Genome) -> str:
    if not have_wings(genome[None])[0]:
        return GENES.write(genome)
    return f"{PLANS[genome[PLAN] - 1]} {ROOFS[genome[ROOF]]}: {WING_GENES.write(genome[FIRST:])}"


def read(text: str) -> Genome | Invalid:
    """Return the genome of a house of wings, whose text opens with words, or of extrusions."""
    (opening, colon, numbers), genome = text.rpartition(":"), np.zeros(WIDTH, np.int16)
    words = [_PLAN_BY_LOWER.get(word, word) for word in opening.lower().split()]
    if colon and (len(words) != 2 or words[0] not in PLANS or words[1] not in ROOFS):
        return Invalid(
            f"it must open with a plan ({', '.join(PLANS)}) and a roof ({', '.join(ROOFS)})"
        )
    if isinstance(genes := (WING_GENES if colon else GENES).read(numbers), Invalid):
        return genes
    if colon:
        genome[PLAN:] = PLANS.index(words[0]) + 1, ROOFS.index(words[1]), *genes
    else:
        genome[:PLAN] = genes
    return genome

"""How soon simulated pickers get what they want, with learning and without.

Name "hidden" or "traits" to run only that table.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
import making
import picker

HIDDEN_SEEDS, SEEDS, ROUNDS = range(20), range(3), 6
CASES = (
    ("city_site", "spread out"),
    ("city_site", "slender"),
    ("family_house", "tall"),
    ("solar_tower", "tapered"),
    ("canopy", "tall"),
    ("own", "twisted"),
    ("own", "slender"),
)


def hidden() -> None:
    print("| Picker | Median | Mean | Farthest | Within 0.25 |\n|---|---|---|---|---|")
    for label, learns in (("Without learning", False), ("With learning", True)):
        ends = np.array([picker.distance_after(20, seed, False, learns) for seed in HIDDEN_SEEDS])
        figures = " | ".join(f"{x:.2f}" for x in (np.median(ends), ends.mean(), ends.max()))
        print(f"| {label} | {figures} | {(ends <= 0.25).sum()} of {len(ends)} |", flush=True)


def trait(name: str, liked: str) -> None:
    judge = picker.twist_of_tower if liked == "twisted" else picker.liking(liked)
    wanted = "more twisted" if liked == "twisted" else picker.TRAITS[liked][1]
    means, named, clicks, slowing = [], 0, [], []
    for seed in SEEDS:
        settings = {"seed": seed, "generations": 5}
        brief = picker.own_towers(**settings) if name == "own" else making.preset(name, **settings)
        unaided = (search := making.finished(brief)).fork()
        without = picker.pick_by(unaided, judge, ROUNDS, learns=False)
        taught = picker.pick_by(search, judge, ROUNDS)
        means.append([taught[0], without[3], taught[3], without[-1], taught[-1]])
        named += wanted in picker.words(search)
        slowing.append(seconds_for(search.fork().step) / seconds_for(unaided.step))
        clicks.append(seconds_for(picker.breed, search, picker.on_show(search)[2:4]))
    figures = " | ".join(f"{abs(mean):.3g}" for mean in np.mean(means, axis=0))
    costs = f"{np.median(clicks):.2f} | {np.median(slowing):.1f} ×"
    print(f"| `{name}` | {liked} | {figures} | {named} of {len(SEEDS)} | {costs} |", flush=True)


def seconds_for(call: Callable[..., None], *arguments: object) -> float:
    started = time.process_time()
    call(*arguments)
    return time.process_time() - started


if __name__ == "__main__":
    if "traits" not in sys.argv:
        hidden()
    if "hidden" not in sys.argv:
        rounds = f"Round 3, without | With | Round {ROUNDS}, without | With"
        print(f"| Brief | Likes | At first | {rounds} | Named | Breed, s | A generation |")
        print("|---" * 10 + "|")
        for case in CASES:
            trait(*case)

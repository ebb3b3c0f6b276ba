"""Does a run slow down or swell? The default preset to generation 5,000, drawn at every one.

A generation's time is the whole round: search, storing the run and drawing. Branches from early
and late generations are timed in turn, so that all meet the same load on the machine.
Memory is read from /proc, so this needs Linux.
"""

import statistics
import tempfile
import time
from pathlib import Path

import bpy

import shape_evolution
from shape_evolution.core.worker import requests
from shape_evolution.shape_evolution_addon.session import session

ops = bpy.ops.shape_evolution
_TIMED, _ROUNDS = 40, 7


def step_milliseconds() -> float:
    times = []
    for _ in range(_TIMED):
        started = time.perf_counter()
        session.call(bpy.context.scene, requests.Step())
        times.append(time.perf_counter() - started)
    return 1000 * statistics.median(times)


def megabytes(process: int | str) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.split("VmRSS:")[1].split()[0]) / 1024


def blend_megabytes() -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "run.blend")
        bpy.ops.wm.save_as_mainfile(filepath=str(path), copy=True, compress=False)
        return path.stat().st_size / 2**20


def sizes() -> tuple[float, float, float]:
    return megabytes(session.worker.current.process.pid), megabytes("self"), blend_megabytes()


def branch_milliseconds(generation: int) -> float:
    bpy.context.scene.shape_evolution.run_index = 0
    ops.branch(generation=generation - _TIMED // 2)
    milliseconds = step_milliseconds()
    ops.delete_run()
    return milliseconds


if __name__ == "__main__":
    shape_evolution.register()
    bpy.ops.wm.read_homefile(use_empty=True)
    ops.load_preset()
    ops.evolve(generations=50)
    measured = {50: sizes()}
    for generation in range(51, 5001):
        session.call(bpy.context.scene, requests.Step())
        if generation in (1000, 5000):
            measured[generation] = sizes()
    rounds = [
        {generation: branch_milliseconds(generation) for generation in measured}
        for _ in range(_ROUNDS)
    ]
    print("| Generation | ms | Worker, MB | Blender, MB | .blend, MB |\n|---|---|---|---|---|")
    for generation, (in_worker, in_blender, on_disk) in measured.items():
        milliseconds = statistics.median(each[generation] for each in rounds)
        memory = f"{in_worker:.0f} | {in_blender:.0f} | {on_disk:.2f}"
        print(f"| {generation:,} | {milliseconds:.1f} | {memory} |")
    shape_evolution.unregister()

"""Times the cylinder at Re 100 beside icoFoam on the same grid, turn and turn about, and compares their results.

Run it with scripts/peers.sh cylinder. Both start from the same developed wake.
"""

import argparse
import json
import math
import os
import statistics
import struct
import subprocess
import tempfile
from itertools import pairwise
from pathlib import Path
from typing import Any

import h5py
from icofoam_case import IcoFoam

ROOT = Path(__file__).resolve().parents[2]
VISCOSITY = 0.01
PUBLISHED = {"strouhal": 0.1648, "cd_mean": 1.319}  # Qu et al. 2013, in a domain as wide as this one
SOLVERS = ("fft", "multigrid")


def karman(folder: Path, threads: int, solver: str, *settings: str) -> dict[str, Any]:
    command = [str(ROOT / "build/karman"), "run", str(ROOT / "cases/cylinder/fixed.json"), "--json", "--quiet"]
    command += ["--out", str(folder), "--resume", "--backend", "cpu", "--threads", str(threads)]
    for setting in (f"numerics.incompressible.pressure.solver={solver}", *settings):
        command += ["--set", setting]
    summary: dict[str, Any] = json.loads(subprocess.run(command, check=True, capture_output=True, text=True).stdout)
    return summary


def binary_list(path: Path, after: bytes, code: str, count: int) -> tuple[Any, ...]:
    data = path.read_bytes()
    return struct.unpack_from(f"{count}{code}", data, data.index(b"(", data.index(after)) + 1)


def forces_of(peer: IcoFoam, snapshot: Path, since: float) -> list[tuple[float, float, float]]:
    """Time, drag and lift from the cells at the wall, by the rules of icoFoam's own discretisation."""
    with h5py.File(snapshot) as file:
        wall = [complex(x, y) for x, y, _ in file["nodes"][0, 0].tolist()]
        height = abs(complex(file["x"][0, 0, 0], file["y"][0, 0, 0])) - abs(wall[0] + wall[1]) / 2
    totals: dict[float, complex] = {}
    for part in peer.folder.glob("processor*"):
        # A part keeps the order of the cells, so those at the wall come first.
        numbers = binary_list(part / "constant/polyMesh/cellProcAddressing", b"}", "i", len(wall) - 1)
        cells = [number for number in numbers if number < len(wall) - 1]
        for folder in (path for path in part.glob("[0-9]*") if float(path.name) > since):
            pressure = binary_list(folder / "p", b"internalField", "d", len(cells))
            velocity = binary_list(folder / "U", b"internalField", "d", 3 * len(cells))
            for k, cell in enumerate(cells):
                edge = wall[cell + 1] - wall[cell]
                friction = VISCOSITY * abs(edge) * complex(velocity[3 * k], velocity[3 * k + 1]) / height
                totals[float(folder.name)] = totals.get(float(folder.name), 0) + friction - 1j * edge * pressure[k]
    return [(time, 2 * force.real, 2 * force.imag) for time, force in sorted(totals.items())]


def shedding_of(forces: list[tuple[float, float, float]]) -> dict[str, float]:
    """Between the first and the last time that the lift rises through zero."""
    rises = [a[0] + (b[0] - a[0]) * a[2] / (a[2] - b[2]) for a, b in pairwise(forces) if a[2] < 0 <= b[2]]
    drag = statistics.fmean(cd for time, cd, _ in forces if rises[0] <= time < rises[-1])
    return {"strouhal": (len(rises) - 1) / (rises[-1] - rises[0]), "cd_mean": drag}


def describe(results: dict[str, float]) -> str:
    return ", ".join(f"{k} {results[k]:.4f} ({100 * (results[k] / v - 1):+.2f} %)" for k, v in PUBLISHED.items())


def hold(root: Path, threads: int, rounds: int, step: float) -> None:
    summaries = {solver: karman(root / solver, threads, solver) for solver in SOLVERS}
    (snapshot,) = (root / "fft").glob("fields_*.h5")
    peer = IcoFoam(root / "icofoam", snapshot, VISCOSITY, step, threads)
    times: dict[str, list[float]] = {name: [] for name in ("icoFoam", *SOLVERS)}
    latest = dict(summaries)
    for _ in range(rounds):
        times["icoFoam"].append(peer.advance(6))
        for solver, before in latest.items():
            end = f"time.end={before['time'] + 20}"
            after = latest[solver] = karman(root / solver, threads, solver, end, "output.fields=false")
            times[solver].append((after["seconds"] - before["seconds"]) / (after["time"] - before["time"]))
    since = peer.time
    peer.advance(26, between_writes=math.ceil(0.1 / step))

    print(f"Seconds for each D / U on {threads} cores: median. In brackets, the distance from Qu et al.")
    found = shedding_of(forces_of(peer, snapshot, since))
    print(f"  icoFoam, dt {step}: {statistics.median(times['icoFoam']):.3f}; {describe(found)}")
    for solver, summary in summaries.items():
        ratios = [theirs / ours for theirs, ours in zip(times["icoFoam"], times[solver], strict=True)]
        line = f"  karman {solver}, dt {summary['derived']['dt']:.4f}: {statistics.median(times[solver]):.4f}"
        line += f", {statistics.median(ratios):.1f} x icoFoam (rounds {min(ratios):.1f} to {max(ratios):.1f}); "
        print(line + describe({name: summary["metrics"][f"cylinder.{name}"] for name in PUBLISHED}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=max(2, len(os.sched_getaffinity(0))))
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--step", type=float, default=0.02, help="icoFoam's time step")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        hold(Path(folder), arguments.threads, arguments.rounds, arguments.step)


if __name__ == "__main__":
    main()

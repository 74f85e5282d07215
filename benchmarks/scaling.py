"""Time and memory of each solver's main case, at its usual size and at ten times the cells or particles."""

import argparse
import statistics
import tempfile
from pathlib import Path

from program import MAIN_CASES, MainCase, markdown_header, markdown_row, run_case


def measure(case: MainCase, size: float, options: argparse.Namespace) -> tuple[float, float, float]:
    """The cells or particles, the seconds of a step, and the peak bytes of the process."""
    # As many steps at either size, since the first are the dearest where a system is solved.
    settings = {**case.sized(size), "precision": "fp32", "time": {"steps": case.steps}}
    with tempfile.NamedTemporaryFile() as peak:
        summary = run_case(case.file, settings, options.backend, ("/usr/bin/time", "-f", "%M", "-o", peak.name))
        seconds = summary["seconds"] / summary["steps"]
        return summary["mlups"] * 1e6 * seconds, seconds, 1024 * float(Path(peak.name).read_text())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--backend", default="cpu")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", help="part of a solver's name")
    options = parser.parse_args()
    print(markdown_header("Solver", "Cells or particles", "ms a step", "Peak MB", "Size ×", "Time ×", "Memory ×"))
    for case in (case for case in MAIN_CASES if options.only in case.name):
        rounds = [(measure(case, 1, options), measure(case, 10, options)) for _ in range(options.rounds)]
        count, seconds, peak = (statistics.median(usual[k] for usual, _ in rounds) for k in range(3))
        growth = [f"{statistics.median(large[k] / usual[k] for usual, large in rounds):.1f}" for k in range(3)]
        print(
            markdown_row([case.name, f"{count:,.0f}", f"{1e3 * seconds:.2g}", f"{peak / 1e6:.0f}", *growth]), flush=True
        )


if __name__ == "__main__":
    main()

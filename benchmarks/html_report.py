"""The time of the HTML report, against another installation of abcx such as an earlier release.

python benchmarks/html_report.py results/meabc [OTHER/bin/abcx]
"""

import sys
import tempfile
from pathlib import Path

import psutil
from measure import ABCX, best_of, command_timer, show


def main(results: Path, others: list[str], scratch: Path) -> None:
    programs = {"this abcx": ABCX, **{other: [other] for other in others}}
    timers = [
        command_timer([*program, "report", results, "--out", scratch / "report.html"])
        for program in programs.values()
    ]
    readings = {"every core": best_of(timers, 3)}
    process = psutil.Process()
    if hasattr(process, "cpu_affinity"):
        process.cpu_affinity(process.cpu_affinity()[:1])
        readings["one core"] = best_of(timers, 3)
    rows = [
        [cores, name, seconds, seconds / times[0]]
        for cores, times in readings.items()
        for name, seconds in zip(programs, times, strict=True)
    ]
    show(f"The HTML report of {results}", ["on", "program", "seconds", "times this abcx's"], rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(sys.argv[1] if sys.argv[1:] else "results/meabc"), sys.argv[2:], Path(temporary))

"""How long a user waits before any work is done."""

import compileall
import sys
import tempfile
from pathlib import Path

from measure import ABCX, HERE, best_of, command_timer, show

import abcx


def main(scratch: Path) -> None:
    compileall.compile_dir(Path(abcx.__file__).parent, quiet=1)  # as pip does, unless the install is editable
    tiny = scratch / "tiny.yaml"
    tiny.write_text("variant: abc\nproblems: sphere\nruns: 2\nbudget: 1000\n")
    cache = {"ABCX_CACHE_DIR": str(scratch / "cache")}
    every_pair_once = [
        *ABCX,
        "run",
        "meabc",
        "--runs",
        1,
        "--budget",
        100,
        "--fresh",
        "--out",
        scratch / "all",
    ]
    cold, warm = (command_timer(every_pair_once, **cache)() for _ in range(2))
    show(
        "The meabc config, one short run of every pair",
        ["cache", "seconds"],
        [["empty", cold], ["full", warm]],
    )

    for baseline, commands in {
        "pass": [["--help"], ["--version"]],
        "import numba, pandas": [["run", tiny, "--fresh", "--out", scratch / "tiny"]],
    }.items():
        timers = [command_timer([*ABCX, *command], **cache) for command in commands]
        floor, *times = best_of([command_timer([sys.executable, "-c", baseline]), *timers], rounds=9)
        rows = [
            [f"abcx {command[0]}", t, floor, t / floor] for command, t in zip(commands, times, strict=True)
        ]
        show(f'Against python -c "{baseline}"', ["command", "seconds", "baseline", "ratio"], rows)

    moves = {"built in": "gbest", "a user's": f"{HERE / 'own_parts.py'}:gbest_with_state"}
    small = [*ABCX, "run", tiny, "--fresh", "--out", scratch / "tiny", "--set"]
    times = best_of([command_timer([*small, f"move={move}"], **cache) for move in moves.values()])
    rows = [[name, t, t / times[0]] for name, t in zip(moves, times, strict=True)]
    show("A small run, with nothing edited since the last", ["move", "seconds", "ratio"], rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))

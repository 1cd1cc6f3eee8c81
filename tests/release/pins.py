"""What a release promises, measured through the public interface alone.

To pin a release, run this file with that release installed: `python pins.py FOLDER`. Never pin one again.
"""

import contextlib
import inspect
import io
import json
import runpy
import shutil
import sys
from pathlib import Path

import typer

import abcx
from abcx.cli import main
from abcx.cli.app import app

COMMANDS = {
    "variants": ["run", "variants.yaml"],
    "problems": ["run", "problems.yaml"],
    "sweep": ["sweep", "sweep.yaml", "--param", "c=1,2"],
}
IMPORTS = {name: ["import", f"files/{name}.csv", "--suite", "cec2017"] for name in ("runs", "means")}
TUNING = ["tune", "tuning.yaml", "--param", "c=0:3", "--max-runs", "30", "--jobs", "1"]
JOURNALLED = ["run", "journalled.yaml", "--jobs", "1"]
KEPT_EVALUATIONS = 8  # of a journal that is cut in mid-run
BOX = [(-5.0, 3.0), (0.5, 2.0), (-1.0, 10.0), (-4.0, -2.0), (-3.0, 3.0)]
RESTLESS = {"food_sources": 6, "limit": 3}


def command(*arguments):
    """A command's exit status and standard output."""
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with contextlib.redirect_stdout(output):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as ending:
            output.flush()
            return ending.code or 0, output.buffer.getvalue().decode()


def names(kind):
    rows = command("list", kind)[1].splitlines()[1:]
    return [" ".join(row.split()[: 1 + (kind == "phases")]) for row in rows]


def flags():
    """Each command's options and arguments, with their defaults."""
    return {
        name: {option: repr(given.default) for given in found.params for option in given.opts}
        for name, found in typer.main.get_command(app).commands.items()
    }


def signature(name):
    found = inspect.signature(getattr(abcx, name)).parameters.values()
    return [[given.name, given.kind.name, repr(given.default)] for given in found]


def ridges(x):
    """Sums and products of Python floats, in an order that no CPU or compiler changes."""
    total, last = 0.0, 1.0
    for value in x.tolist():
        total += (value - 0.7) * (value - 0.7) + 3.0 * abs(value % 1.0 - 0.5) + 0.25 * value * last
        last = value
    return total


def search(variant, folder, **settings):
    """The sum of all values that a seeded search meets, which any other step changes, and its end."""
    values = []

    def recorded(x):
        values.append(ridges(x))
        return values[-1]

    if variant == "own":
        model = runpy.run_path(str(folder / "model.py"))
        variant, settings = "abc", settings | {"move": model["toward_best"], "local_search": model["polish"]}
    elif variant == "own-names":
        variant, settings = "abc", settings | {"move": runpy.run_path(str(folder / "model.py"))["restless"]}
    if settings.pop("constrained", False):
        settings |= {"constraints": [lambda x: 1 - x[0] - x[4]], "steps": [0, 0.25, 0, 0, 0]}
    result = abcx.minimize(recorded, BOX, variant=variant, seed=5, **settings)
    return [sum(values), result.fun, result.nfev, result.nit, *result.x.tolist()]


def searches():
    for variant in [*names("variants"), "own"]:
        if variant in ("scipy-de", "cma-es"):  # short, since their libraries' last bits depend on BLAS
            yield variant, {"budget": 200}
            yield variant, {"cycles": 2, "x0": [0, 1, 0, -3, 0], "constrained": True}
        elif variant != "decc-g-star":
            page = command("show", variant.replace("own", "abc"))[1]
            restless = {key: value for key, value in RESTLESS.items() if f"  {key}: " in page}
            yield variant, {"budget": 6000}
            yield variant, {"budget": 2000, "x0": [0, 1, 0, -3, 0], "constrained": True, **restless}
    names_taken = {"workers": 3, "tol": 0.25, "patience": 2, "disp": True, "noisy": True, "vectorized": 2}
    yield "own-names", {"budget": 500, **names_taken}
    yield "cma-abc", {"budget": 60_000}
    yield "meabc", {"budget": 500, "constrained": True, "skip_repeats": True, "init": [[0, 1, 0, -3, 0]]}


def journalled_search(path):
    result = abcx.minimize(ridges, BOX, budget=20, seed=5, food_sources=4, journal=path)
    return [result.fun, result.nfev, *result.x.tolist()]


def live_run(folder, runs=1):
    """An experiment whose objective and part are objects, as in a notebook."""
    model = runpy.run_path("model.py")
    config = {
        "variants": [{"name": "abc", "move": model["restless"]}],
        "problems": [{"function": model["valley"], "bounds": [[-2, 2]] * 2}],
    }
    return abcx.run(config, out=folder, runs=runs, budget=12, jobs=1, progress=False)


def cut(journal):
    journal.write_bytes(b"".join(journal.read_bytes().splitlines(keepends=True)[: 1 + KEPT_EVALUATIONS]))


def store_work_in_hand():
    """Imports, a tuning, a live objective's runs, and journals as a kill would leave them."""
    for name, arguments in IMPORTS.items():
        assert command(*arguments, "--out", f"stored/imported-{name}")[0] == 0
    assert command(*TUNING, "--out", "stored/tuning")[0] == 0
    for written_again in ("tuning.png", "tuned.yaml"):  # the second has this machine's paths
        Path("stored/tuning", written_again).unlink()
    live_run("stored/live")

    assert command(*JOURNALLED, "--out", "stored/journalled")[0] == 0
    Path("stored/journalled/runs.jsonl").rename("stored/unbroken.jsonl")
    Path("stored/journalled/timings.jsonl").unlink()
    Path("stored/unbroken.json").write_text(json.dumps(journalled_search("stored/journal.jsonl")) + "\n")
    for journal in [Path("stored/journal.jsonl"), *Path("stored/journalled/journals").rglob("*.jsonl")]:
        cut(journal)


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve()
    from abcx.report import names as report_names

    pins = {
        "flags": flags(),
        "python": {name: signature(name) for name in abcx.__all__ if inspect.isfunction(getattr(abcx, name))},
        "names": {kind: names(kind) for kind in ("variants", "problems", "suites", "configs", "phases")},
        "report": {name: value for name, value in vars(report_names).items() if name.isupper()},
        "searches": [[name, settings, search(name, folder, **settings)] for name, settings in searches()],
    }
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in pins.items())
    (folder / "pins.json").write_text("{" + ",\n".join(lines) + "}\n", encoding="utf-8")
    with contextlib.chdir(folder):
        for name, arguments in COMMANDS.items():
            assert command(*arguments, "--out", f"stored/{name}")[0] == 0
            shutil.rmtree(f"stored/{name}/figures", ignore_errors=True)
        store_work_in_hand()

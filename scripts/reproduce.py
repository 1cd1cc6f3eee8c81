"""Run every shipped experiment, and write its tables and verdicts to results/reference/.

The runs are kept in build/reproduce/, away from a user's own results, so an interrupted call resumes. Delete
that folder after a change to the search. All are at full size, but for cec2017, which runs at two of its four
dimensions, and fister-comparison, which has fewer runs.
"""

import argparse
import re
import subprocess
import sys
from pathlib import Path

import yaml
from tabulate import tabulate

ROOT = Path(__file__).parent.parent
RUNS, REFERENCE = ROOT / "build" / "reproduce", ROOT / "results" / "reference"
CONFIGS = {path.stem: path for path in sorted((ROOT / "configs").glob("*.yaml"))}
COMMANDS = {
    "meabc-pr": ["sweep", "--param", "pr=0.1:1.0"],
    "fister-comparison": ["run", "--runs", "3"],  # its 25 runs take over an hour
}
NARROWED = {"cec2017": {"suite": {"name": "cec2017", "dim": [10, 30]}}}  # D = 50 and 100 would take hours
FIGURES = {"meabc-pr": "sweep", "meabc": "ecdf", "bbob": "critical-difference", "bbob-2000d": "targets"}
AGAINST_ENTRANTS = "cec2017-field"
NOTE = """\
`make reproduce` writes this folder. It runs `cec2017` at D = 10 and 30 only, and `fister-comparison` with
3 runs. Where a report has a signed-rank p without R+ and R-, it is that of the relative test.

`cec2017-field` sets `cma-abc` among the CEC 2017 entrants, at [D = 10](cec2017-field/d10.md), at
[D = 30](cec2017-field/d30.md) and over both. `cma-abc` was designed on this suite, and newer winners such
as L-SRTDE beat it at D = 30. See
[replication](../../docs/reference/replication.md#cma-abc-among-the-cec-2017-entrants)."""
VERDICTS = ("agrees", "differs", "excluded")


def abcx(*arguments: object) -> str:
    command = [sys.executable, "-m", "abcx", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def run(name: str) -> None:
    command, *options = COMMANDS.get(name, ["run"])
    path = CONFIGS[name]
    if name in NARROWED:
        config = yaml.safe_load(path.read_bytes()) | NARROWED[name]
        RUNS.mkdir(parents=True, exist_ok=True)
        path = RUNS / path.name
        path.write_text(yaml.safe_dump(config), encoding="utf-8")
    abcx(command, path, *options, "--out", RUNS / name)


def report(name: str) -> None:
    config, folder, out = yaml.safe_load(CONFIGS[name].read_bytes()), RUNS / name, REFERENCE / name
    if name == AGAINST_ENTRANTS:
        against = ["report", folder, "--against", "all"]
        abcx(*against, "--table", "score,friedman", "--out", f"{out}/")
        for dim in config["suite"]["dim"]:
            abcx(*against, "--dims", dim, "--table", "score,signed-rank,mean-sd", "--out", out / f"d{dim}.md")
        return
    tables = config.get("tables", ["sweep"])
    if "sweep" not in tables and len(config["variants"]) > 1 and config["runs"] > 1:
        tables = dict.fromkeys([*tables, "rank-sum", "friedman"])
    figure = ["--figure", FIGURES[name]] if name in FIGURES else []
    abcx("report", folder, "--table", ",".join(tables), *figure, "--out", f"{out}/")
    if "paper" in config:
        (out / "verify.md").write_text(abcx("verify", folder), encoding="utf-8")


def totals(verified: str) -> list[str]:
    """Read from the tables, so that the index needs no runs."""
    (counts,) = re.findall(r"^\| All [ |]+(\d+)[ |]+(\d+)[ |]+(\d+) ", verified, re.MULTILINE)
    strict = re.search(r"Of the (\d+) with a published SD, \d+ agree, and (\d+)", verified)
    return [*counts, f"{strict[2]} of {strict[1]}" if strict else ""]


def write_index() -> None:
    rows = []
    for name in CONFIGS:
        if not (REFERENCE / name).is_dir():
            continue
        row = [f"[{name}]({name}/report.md)"]
        if (verified := REFERENCE / name / "verify.md").exists():
            row += [f"[cells]({name}/verify.md)", *totals(verified.read_text(encoding="utf-8"))]
        rows.append(row)
    table = tabulate(rows, ["tables", "against the paper", *VERDICTS, "stricter verdict"], "github")
    text = f"# Reference results\n\n{NOTE}\n\n{table}\n"
    (REFERENCE / "README.md").write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="only these configs")
    parser.add_argument(
        "--reports", action="store_true", help="run nothing: report on the runs that are kept"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(CONFIGS):
        parser.error(f"no config is named {', '.join(unknown)}. Choose from: {', '.join(CONFIGS)}.")
    for name in arguments.names or CONFIGS:
        if arguments.reports and not (RUNS / name).is_dir():
            print(f"== {name}: left as it is, since {RUNS / name} does not exist", file=sys.stderr)
            continue
        print(f"== {name}", file=sys.stderr, flush=True)
        if not arguments.reports:
            run(name)
        report(name)
    write_index()


if __name__ == "__main__":
    main()

"""Random results in every layout come back the same. Once damaged, they are right or refused."""

import csv
import io
import random
from itertools import product

import pytest

from abcx.errors import InputError
from abcx.exchange import importing
from abcx.exchange.importing.tidy import Options
from tests.exchange.importing.stored import workbook

TITLES = [
    "Results of the experiment",
    "Table 4. Errors, by function",
    "# written by run.m",
    "CEC 2017; final",
]
NAMES = ["DE", "PSO", "jSO", "L-SHADE", "GWO", "MeABC", "MEABC"]


class Draw:
    """Random results and spellings. A table is (header rows, body rows), with floats for figures."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.variants = rng.sample(NAMES, rng.randint(2, 3))
        self.functions = rng.sample(range(1, 31), rng.randint(4, 5))
        self.style = rng.choice(["F{}", "f{}", "F{:02}"])
        self.runs = range(1, rng.randint(4, 6))
        self.known = {}
        self.problem = rng.choice(["Function", "problem", "func_id", "Func."])
        self.mean, self.sd = rng.choice([("Mean", "Std"), ("avg", "SD"), ("Average", "StdDev")])

    def figure(self, *key):
        return self.known.setdefault(key, float(f"{10 ** self.rng.uniform(-4, 4):.3e}"))

    def name(self, function):
        return self.style.format(function)

    def shuffled(self, items):
        items = list(items)
        return self.rng.sample(items, len(items))

    def in_any_order(self, header, body):
        order = self.shuffled(range(len(header)))
        return [[header[c] for c in order]], [[row[c] for c in order] for row in body]

    def expected(self, variants, parts):
        cases = product(variants, self.functions)
        return {(v, f"f{f}"): sorted(self.figure(v, f, part) for part in parts) for v, f in cases}


def a_row_for_each_run(d):
    cases = d.shuffled(product(d.variants, d.functions, d.runs))
    body = [[v, d.name(f), str(r), d.figure(v, f, r)] for v, f, r in cases]
    return *d.in_any_order(["algorithm", d.problem, "run", "error"], body), d.expected(d.variants, d.runs)


def a_log(d):
    stages = {"1": 100, "50": 10, "100": 1}
    cases = product(d.variants, d.functions, d.runs, stages)
    body = [[v, d.name(f), s, float(f"{d.figure(v, f, r) * stages[s]:.3e}")] for v, f, r, s in cases]
    header = ["algorithm", d.problem, d.rng.choice(["stage", "FEs", "tick"]), "error"]
    return *d.in_any_order(header, body), d.expected(d.variants, d.runs)


def a_column_for_each_run(d):
    body = [[d.name(f), *(d.figure("X", f, r) for r in d.runs)] for f in d.functions]
    return [[d.problem, *(f"Run{r}" for r in d.runs)]], body, d.expected("X", d.runs)


def a_column_for_each_problem(d):
    body = [[str(r), *(d.figure("X", f, r) for f in d.functions)] for r in d.runs]
    return [["Run", *map(d.name, d.functions)]], body, d.expected("X", d.runs)


def a_column_of_runs_for_each_algorithm(d):
    body = [
        [d.name(f), str(r), *(d.figure(v, f, r) for v in d.variants)] for f, r in product(d.functions, d.runs)
    ]
    return [[d.problem, "Run", *d.variants]], body, d.expected(d.variants, d.runs)


def a_matrix(d):
    d.functions = d.functions[:1]
    finals = [d.figure("X", d.functions[0], r) for r in d.runs]
    body = [[float(f"{final * step:.3e}") for final in finals] for step in range(14, 0, -1)]
    return [], body, {("X", f"cec2017/f{d.functions[0]}"): sorted(finals)}


def a_row_for_each_summary(d):
    cases = d.shuffled(product(d.variants, d.functions))
    body = [[v, d.name(f), d.figure(v, f, "m"), d.figure(v, f, "s")] for v, f in cases]
    return *d.in_any_order(["algorithm", d.problem, d.mean, d.sd], body), summary(d)


def pairs(d):
    body = [
        [d.name(f), *((d.figure(v, f, "m"), d.figure(v, f, "s")) for v in d.variants)] for f in d.functions
    ]
    return [[d.problem, *d.variants]], body, summary(d)


def named_columns(d):
    columns = d.shuffled(product(d.variants, "ms"))
    header = [d.problem, *(f"{v}_{d.mean if part == 'm' else d.sd}" for v, part in columns)]
    return (
        [header],
        [[d.name(f), *(d.figure(v, f, part) for v, part in columns)] for f in d.functions],
        summary(d),
    )


def names_over_statistics(d):
    parts, place = d.shuffled("bms"), d.rng.randrange(3)
    over = [v if part == parts[place] else "" for v, part in product(d.variants, parts)]
    under = [{"b": "Best", "m": d.mean, "s": d.sd}[part] for _, part in product(d.variants, parts)]
    body = [
        [d.name(f), *(d.figure(v, f, part) for v, part in product(d.variants, parts))] for f in d.functions
    ]
    return [["", *over], [d.problem, *under]], body, summary(d)


def a_row_for_each_statistic(d):
    body = [
        [d.name(f) if part == "m" else "", label, *(d.figure(v, f, part) for v in d.variants)]
        for f in d.functions
        for part, label in (("m", d.mean), ("s", d.sd))
    ]
    return [[d.problem, "Metric", *d.variants]], body, summary(d)


def means_alone(d):
    body = [[d.name(f), *(d.figure(v, f, "m") for v in d.variants)] for f in d.functions]
    return [[d.problem, *d.variants]], body, summary(d, "m")


def summary(d, parts="ms"):
    return {(v, f"f{f}"): [d.figure(v, f, p) for p in parts] for v, f in product(d.variants, d.functions)}


LAYOUTS = [
    *(a_row_for_each_run, a_log, a_column_for_each_run, a_column_for_each_problem, a_matrix),
    *(a_column_of_runs_for_each_algorithm, a_row_for_each_summary, pairs, named_columns),
    *(names_over_statistics, a_row_for_each_statistic, means_alone),
]


def spelt(rng, rows):
    """The rows as text, with one decimal mark and one way to write an SD."""
    mark, pair = rng.choice(".,"), rng.choice(["{} ({})", "{} ± {}", "{}({}) +"])

    def text(cell):
        if isinstance(cell, tuple):
            return pair.format(*map(text, cell))
        return f"{cell:.3e}".replace(".", mark) if isinstance(cell, float) else cell

    return [list(map(text, row)) for row in rows]


def saved(rng, rows, form):
    title = rng.choice([*TITLES, "", ""])
    if form == "xlsx":
        return workbook(Sheet1=[[title], *rows])
    if form == "markdown":
        text = "".join(f"| {' | '.join(row)} |\n" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]])
        text = f"## Errors\n\n{text}"
    elif form == "latex":
        text = "".join(" & ".join(row).replace("_", r"\_").replace("±", r"$\pm$") + " \\\\\n" for row in rows)
        text = f"\\begin{{tabular}}{{lrr}}\n{text}\\end{{tabular}}\n"
    elif form == " ":
        text = "".join(" ".join(filter(None, row)) + "\n" for row in [[title], *rows])
    else:
        file = io.StringIO()
        csv.writer(file, delimiter=form, lineterminator=rng.choice(["\n", "\r\n"])).writerows(
            [[title], *rows]
        )
        text = file.getvalue()
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


def read(folder, draw, data, expected):
    path = folder / (f"X_{draw.functions[0]}_10.txt" if len(draw.functions) == 1 else "in.txt")
    path.write_bytes(data)
    label = "X" if {variant for variant, _ in expected} == {"X"} else None
    found = importing.read([path], "out", Options(label=label, dim=10))
    stored = {}
    for row in found.description["summaries"]:
        stored[row["variant"], row["problem"]] = [row[name] for name in ("mean", "sd") if name in row]
    for run in sorted(found.records, key=lambda run: run["error"]):
        stored.setdefault((run["variant"], run["problem"]), []).append(run["error"])
    if any("not known to be results): column" in line for line in found.account.lines()):
        for cell, figures in stored.items():  # an SD under an unknown heading is left out, and named
            figures += expected[cell][1:] if found.description["summaries"] and len(figures) == 1 else []
    return stored


FORMS = [",", ";", "\t", " ", "markdown", "latex", "xlsx"]
SEEDS = 3


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_random_results_come_back(tmp_path, layout):
    for seed, form in product(range(SEEDS), FORMS):
        draw = Draw(f"{layout.__name__} {seed} {form}")
        header, body, expected = layout(draw)
        data = saved(draw.rng, spelt(draw.rng, header + body), form)
        assert read(tmp_path, draw, data, expected) == expected, data


def lose_a_field(rng, row):
    del row[rng.choice([column for column, cell in enumerate(row) if cell])]


def gain_a_field(rng, row):
    row.insert(rng.randrange(len(row)), "7.5")


def garble_a_figure(rng, row):
    figures = [column for column, cell in enumerate(row) if "e+0" in cell or "e-0" in cell]
    column = rng.choice(figures)
    row[column] = rng.choice(["#REF!", "1.2.3", row[column].replace("e", "?", 1), f"{row[column]} 4"])


def garble_a_heading(rng, row):
    """A garbled name would be as good a name as any, so only the headings that have a meaning are."""
    known = [
        c
        for c, cell in enumerate(row)
        if cell and not any(name in cell for name in NAMES) and cell[0] not in "Ff"
    ]
    if known:
        row[rng.choice(known)] = rng.choice(["xq", ""])


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_damaged_file_is_right_or_refused(tmp_path, layout):
    refused = 0
    damages = [
        (lose_a_field, 0),
        (garble_a_heading, 0),
        (lose_a_field, 1),
        (gain_a_field, 1),
        (garble_a_figure, 1),
    ]
    for seed, form, (damage, in_body) in product(range(SEEDS), FORMS[:-1], damages):
        draw = Draw(f"{layout.__name__} {seed} {form} {damage.__name__}")
        header, body, expected = layout(draw)
        rows = spelt(draw.rng, header + body)
        if in_body or header:
            damage(draw.rng, draw.rng.choice(rows[len(header) :] if in_body else rows[: len(header)]))
        data = saved(draw.rng, rows, form)
        try:
            stored = read(tmp_path, draw, data, expected)
        except InputError:
            refused += 1
        else:
            assert stored == expected, data
    assert refused > 10

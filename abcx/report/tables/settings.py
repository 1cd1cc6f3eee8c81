"""What each variant ran with: in CSV every setting by its key, and in print as a paper lists parameters."""

from dataclasses import replace
from typing import Any

from abcx.report.study import Study
from abcx.report.table import Row, Table
from abcx.report.tables import cells as show
from abcx.report.words import shown

Variant = dict[str, Any]  # as a manifest has it

_POPULATION = "food_sources"
# What a paper takes for granted: basic ABC's parts, and the switches that leave the search as it is.
BASIC_PARTS = {
    "start": "uniform",
    "move": "basic",
    "onlooker_move": "same",
    "onlookers": "relative",
    "scout": "uniform",
    "local_search": [],
}
BASIC_SWITCHES = {
    "greedy": "value",
    "accept_equal": False,
    "scout_period": 1,
    "limit_in": "moves",
    "constraint_rule": "deb",
}
# The parts that go without saying under these names.
NOT_BEES: dict[str, dict[str, Any]] = {
    "l-shade": {"local_search": ["draw-rates", "current-to-pbest", "learn-rates", "linear-reduction"]},
    "jso": {
        "local_search": ["draw-rates", "jso-schedule", "current-to-pbest", "learn-rates", "linear-reduction"]
    },
    "pso": {"local_search": ["launch", "random-guides", "ball-flight", "land"]},
    "pso-zielinski": {"local_search": ["launch", "neighbour-guides", "classic-flight", "land"]},
    "sflsde": {"move": "de-scale-search"},
    "random-search": {"move": "resample"},
}
_PART_NOUNS = {
    "start": "start",
    "move": "move",
    "onlooker_move": "onlooker move",
    "onlookers": "onlookers",
    "scout": "scouts",
    "local_search": "search",
}
# Built-in steps of the `local_search` slot that are no search.
_STEPS = {
    "draw-rates": "rates drawn from a memory",
    "learn-rates": "success-history adaptation",
    "linear-reduction": "linear population reduction",
    "current-to-pbest": "current-to-pbest mutation",
    "jso-schedule": "jSO's schedule",
    "opposition-jump": "opposition jumps",
    "launch": "random first velocities",
    "random-guides": "random neighbourhoods",
    "neighbour-guides": "fixed neighbourhoods",
    "ball-flight": "ball flight",
    "classic-flight": "classic flight",
    "land": "personal bests",
}
# These are by part, as a user's own part may have a parameter of the same name.
_UNSAID: dict[str, dict[str, object]] = {
    "gbest": {"pull_from": "self"},
    "modification-rate": {"sf_period": 0},
    "draw-rates": {"last_slot": 0},
    "learn-rates": {"retention": 0},
}
_WORDS = {
    "gbest": {"c": "C"},
    "modification-rate": {"mr": "MR", "sf": "SF", "sf_period": "SF period"},
    "de-rand-1": {"cr": "CR", "scale": "F"},
    "golden-section": {"epsilon": "\N{GREEK SMALL LETTER EPSILON}"},
    "levy": {"beta": "\N{GREEK SMALL LETTER BETA}"},
    "unidimensional-or-levy": {"beta": "\N{GREEK SMALL LETTER BETA}"},
    "draw-rates": {
        "first_f": "initial F",
        "first_cr": "initial CR",
        "last_slot": "last slot",
        "memory": "H",
    },
    "current-to-pbest": {"pbest": "p"},
    "learn-rates": {"retention": "memory weight"},
    "linear-reduction": {"last_size": "final population"},
}


def settings(study: Study) -> list[Table]:
    run_here = [v for v in study.manifest["variants"] if v["name"] not in ("imported", "quoted")]
    common = _common_switches(study, run_here)
    rows: list[Row] = [
        [variant["label"], _population(study, variant), _description(study, variant, run_here, common)]
        for variant in run_here
    ]
    header = ["Algorithm", "Population", "Parameters"]
    notes = [f"For all, {', '.join(common)}."] if common else []
    if any(variant["settings"].get("limit") == "auto" for variant in run_here):
        notes.append("SN is the population size, the number of food sources.")
    paper = Table("settings", "Parameter settings", header, rows, prose=(1, 2), notes=notes)
    return [replace(every_setting(study), in_print=[paper] if rows else [])]


def every_setting(study: Study) -> Table:
    """The settings under the keys that a config takes."""
    variants = study.manifest["variants"]
    own = [variant["settings"] for variant in variants if variant["settings"]]
    values = {name: [each[name] for each in own if name in each] for each in own for name in each}
    common = {
        name: found[0]
        for name, found in values.items()
        if name != _POPULATION and len(found) == len(own) > 1 and all(value == found[0] for value in found)
    }
    rows: list[Row] = []
    for variant in variants:
        name = f"{variant['name']} (reconstruction)" if variant["reconstruction"] else variant["name"]
        rest = {k: v for k, v in variant["settings"].items() if k != _POPULATION and k not in common}
        sources = _population(study, variant).replace("D = ", "D=")
        rows.append([variant["label"], name, sources or show.ABSENT, _keyed(rest) or show.ABSENT])
    notes = ["Sources: the food sources, or the population, at the start. Defaults are included."]
    if any(row[2] == "auto" for row in rows):
        notes.append("auto: the variant's rule, whose result is stored when the config is run again.")
    if "auto" in values.get("limit", ()):
        notes.append("limit=auto is D times the sources.")
    if common:
        notes.append(f"Every variant that abcx ran also has {_keyed(common)}.")
    header = ["Variant", "Algorithm", "Sources", "Settings"]
    return Table("settings", "Settings of each variant", header, rows, prose=(1, 3), notes=notes)


def _keyed(settings: dict[str, object]) -> str:
    return ", ".join(f"{name}={shown(value)}" for name, value in settings.items())


def _population(study: Study, variant: Variant) -> str:
    """The size at the start: what `auto` came to, by dimension if it differs. Old folders lack that."""
    if _POPULATION not in variant["settings"]:
        return ""
    sizes: dict[int, set[int]] = {}
    for problem in study.manifest["problems"]:
        if size := variant.get("first_sizes", {}).get(f"{problem['dim']},{problem['budget']}"):
            sizes.setdefault(problem["dim"], set()).add(size)
        elif (variant["label"], problem["label"], problem["dim"]) in study.whole.planned:
            return shown(variant["settings"][_POPULATION])
    texts = {dim: " or ".join(map(str, sorted(sizes[dim]))) for dim in sorted(sizes)}
    if len(set(texts.values())) > 1:
        return ", ".join(f"{text} (D = {dim})" for dim, text in texts.items())
    return next(iter(texts.values()), shown(variant["settings"][_POPULATION]))


def _common_switches(study: Study, variants: list[Variant]) -> list[str]:
    """Those that a config changed for every variant, which a note can say once."""
    if len(variants) < 2:
        return []
    first, *others = (_parameters(study, variant["settings"], set()) for variant in variants)
    return [
        text
        for key, text in first.items()
        if key in (*BASIC_SWITCHES, "penalty") and all(other.get(key) == text for other in others)
    ]


def _description(study: Study, variant: Variant, variants: list[Variant], common: list[str]) -> str:
    """As in "gbest move; limit = 1500, C = 1.5". What tells two forms of one algorithm apart is said too."""
    own = variant["settings"]
    namesakes = [other["settings"] for other in variants if other["name"] == variant["name"]]
    telling = {key for key in own if any(other.get(key, own[key]) != own[key] for other in namesakes)}
    parameters = [text for text in _parameters(study, own, telling).values() if text not in common]
    return "; ".join(filter(None, [", ".join(_parts(variant, telling)), ", ".join(parameters)]))


def _parameters(study: Study, own: dict[str, Any], telling: set[str]) -> dict[str, str]:
    """The text of each parameter, by key. One that goes without saying has none, unless it is `telling`."""
    parts = [name for slot in BASIC_PARTS for name in _names(own.get(slot, []))]
    words = {key: word for part in parts for key, word in _WORDS.get(part, {}).items()}
    unsaid = BASIC_SWITCHES | {key: value for part in parts for key, value in _UNSAID.get(part, {}).items()}
    if study.problems["constrained"].any():
        del unsaid["constraint_rule"]

    texts = {}
    for key, value in own.items():
        if key in BASIC_PARTS or key == _POPULATION:
            continue
        if key == "penalty" and own.get("constraint_rule") == "deb":  # Deb's rules have no penalty
            continue
        if key in unsaid and value == unsaid[key] and key not in telling:
            continue
        texts[key] = _parameter(words.get(key, key.replace("_", " ")), value)
    return texts


def _parameter(name: str, value: object) -> str:
    if name == "limit" and value == "auto":
        return "limit = SN \N{MULTIPLICATION SIGN} D"
    return f"{name}: {shown(value)}" if isinstance(value, str | bool) else f"{name} = {shown(value)}"


def _parts(variant: Variant, telling: set[str]) -> list[str]:
    """How it departs from basic ABC or, if it is no bee colony, from the algorithm of its name."""
    own, usual = variant["settings"], usual_parts(variant["name"])
    phrases = []
    for slot, noun in _PART_NOUNS.items():
        if slot not in own or own[slot] == (BASIC_PARTS if slot in telling else usual)[slot]:
            continue
        if own[slot] in ("none", []):
            if own["move"] != "none":  # with no bees at all, nobody looks for onlookers or scouts
                phrases.append(f"no {noun}")
            continue
        for name in _names(own[slot]):
            words = name.rpartition(":")[2].replace("_", "-").removesuffix(f"-{noun}")
            phrases.append(_STEPS.get(name, f"{words} {noun}"))
    return phrases


def usual_parts(name: str) -> dict[str, Any]:
    if name not in NOT_BEES:
        return BASIC_PARTS
    return BASIC_PARTS | dict.fromkeys(["move", "onlookers", "scout"], "none") | NOT_BEES[name]


def _names(filling: str | list[str]) -> list[str]:
    return [filling] if isinstance(filling, str) else filling

"""The variants by name, and the slots and colony-wide parameters that they all have."""

from importlib import import_module

from abcx import scalars
from abcx.engine.colony import Greedy
from abcx.engine.evaluator import ConstraintRule
from abcx.errors import InputError, unknown
from abcx.phases.parameter import Parameter, choice, count, number, switch
from abcx.phases.part import Kind
from abcx.variants.variant import Baseline, Variant

MOST_SOURCES = 10_000
MOST_VALUES = 50_000_000  # in one array of a run: 400 MB

_MODULES = {
    "bees": """abc gabc meabc bsfabc mabc_akay hjabc oblfabc ecabc mabc_gao qabc gauss_abc mo_abc mabc_fister
        quick_abc ensemble_abc cabc dfs_abc_elite cma_abc model_abc""",
    "rivals": """sflsde l_shade jso pso pso_zielinski peso_plus decc_g decc_g_star mlcc random_search scipy_de
        cma_es""",
}
VARIANTS: dict[str, Variant | Baseline] = {
    variant.name: variant
    for family, modules in _MODULES.items()
    for variant in (import_module(f"abcx.variants.{family}.{module}").VARIANT for module in modules.split())
}

SLOTS = {
    "start": Kind.START,
    "move": Kind.MOVE,
    "onlooker_move": Kind.MOVE,
    "onlookers": Kind.ONLOOKER_RULE,
    "scout": Kind.SCOUT,
    "local_search": Kind.LOCAL_SEARCH,
}
COLONY_PARAMETERS: dict[str, Parameter] = {
    "food_sources": count(25, "Food sources (SN): half the colony size", high=MOST_SOURCES),
    "greedy": choice(Greedy.VALUE, "What a move's greedy selection compares"),
    "accept_equal": switch(False, "A move that ties with its source replaces it"),
}
CONSTRAINT_PARAMETERS: dict[str, Parameter] = {
    "constraint_rule": choice(ConstraintRule.DEB, "How the search ranks infeasible points"),
    "penalty": number(1e5, "Added to an infeasible value: as it is, or times the violation"),
}


def runs_as_python(name: str) -> bool:
    """Whether a built-in variant is a library's loop rather than a compiled recipe."""
    return isinstance(find(name), Baseline)


def find(name: object) -> Variant | Baseline:
    key = scalars.folded(name)
    if key == "mabc":
        raise InputError(
            "three papers call their algorithm MABC. Choose mabc-akay (Akay and Karaboga 2012), "
            "mabc-gao (Gao and Liu 2012) or mabc-fister (Fister et al. 2012).",
            "name",
        )
    if key not in VARIANTS:
        raise unknown("variant", name, VARIANTS, "name")
    return VARIANTS[key]

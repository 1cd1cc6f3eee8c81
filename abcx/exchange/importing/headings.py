"""What the columns and rows of other programs' tables are called."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from abcx.exchange.importing import names
from abcx.exchange.importing.numbers import is_figure
from abcx.exchange.importing.tidy import Options

_USUAL = {
    "variant": "variant algorithm algorithms alg algo method optimizer optimiser solver label",
    "problem": "problem problems function functions func fun fn benchmark testfunction functionno funcno "
    "functionid funcnum fid",
    "dim": "dim d dims dimension dimensions",
    "run": "run trial repetition rep runid runno runnumber",
    "error": "error err finalerror besterror",
    "best": "best value bestvalue finalvalue objective objectivevalue fitness bestfitness fbest bestscore "
    "bestcost",
    "evals": "evals evaluations fes nfe nfev",
    "runs": "runs trials numberofruns",
    "maximize": "maximize maximise",
    **{name: name for name in ("violation", "success", "cycles", "stop", "status", "message")},
    **{name: name.replace("_", "") for name in ("success_evals", "success_cycle", "best_evals")},
}
_ROLE_OF = {spelling: role for role, spellings in _USUAL.items() for spelling in spellings.split()}
_ID = "(id|no|nr|num|number|idx|index|name)?"
# These count only where no column has a usual heading for the role.
_RARER = {
    "problem": r"(test|bench|benchmark|obj|objective|cec\d*)?(problem|prob|functions?|func|fun|fn|bench"
    r"|benchmark|funcion|funcao|fonction|funktion|funkcja|fonksiyon|problema|функция"
    rf"|(测试|基准)?函数(名称|编号)?){_ID}|(obj)?f(no|num|name|idx)",
    "variant": r"(alg|algo|algorithm|methods?|optimi[sz]er|solver|model|metaheuristic|algoritm[oa]"
    rf"|algorithm(us|e)|algorytm|алгоритм|算法){_ID}",
    "dim": r"(n|num|problem)?(dims?|dimensions?|dimensionality|dimensao|boyut|wymiar|размерность|维[度数]"
    r"|vars?|variables)(size)?",
    "run": rf"(run|trial|rep|repeat|repetition|replicate|execution|ejecucion|execucao|lauf|运行){_ID}",
    "runs": r"(n|num|no|noof|total)(runs|trials|seeds)|count|(run|trial)s?count",
    "error": r"(final|best|abs|absolute|fitness|function|f|bestsofar)*(errors?|err|erro)(val|value|final)?",
    "best": r"(final|g?best|global|bestsofar)*(fitness|fit|cost|objective|obj|fval|fx|fvalue|functionvalue)"
    r"(val|value)?|(final|best)+(f|y|val|(result|score|cost|value)s?)|gbest|globalbest|bestsofar|ffinal"
    r"|loss|championf|zielfunktionswert|适应度值?",
    "result": r"(final)?(results?|scores?)|resultado",
}
_PERHAPS_PROBLEM = ("f", "no")  # elsewhere these head the objective value, or count the rows
STATISTICS = ("mean", "sd", "median", "best", "worst")
ROLES = (*_USUAL, "checkpoint", "statistic", "mean", "sd", "median", "worst", "ignore")  # for --column

_FILLER = "errors?|err|values?|val|fitness|fit|of|the|final|cost|score|objective|obj|results?|f|fmin"
_STATISTICS = {
    "mean": "(mean|avg|average|ave|aver|media|moyenne|mittelwert|promedio|ortalama|srednia|среднее"
    "|平均值?|均值)(sd|std|stdd?ev)?",
    "sd": "sd|std|sth|stdd?ev|stdv|sdev|(standard|stand|std|st)dev(iation)?|ecarttype|desvio(padrao)?"
    "|desviacion(estandar|tipica)?|standardabweichung|(std|standart)sapma|odchylenie(standardowe)?|标准差",
    "median": "median|mediana|med|中位数|中值",
    "best": "best|min|minimum|melhor|mejor|meilleur|bester|eniyi|最[优佳好小]值?",
    "worst": "worst|worse|max|maximum|pior|peor|pire|schlechtester|enkotu|最[差坏大]值?",
}
_STATISTIC = {
    name: re.compile(f"({_FILLER}|best)*({spellings})({_FILLER}|best)*")
    for name, spellings in _STATISTICS.items()
}
_UNKEPT = re.compile(r"iqr|interquartile(range)?|var(iance)?|sem?|standarderrors?|mad|ci|rank(ing)?|time|sr")
_MENTIONS = {  # in a sentence, where "best" is mostly what is set in bold
    "mean": r"means?|averaged?|avg|ave",
    "median": r"medians?",
    "sd": r"sds?|std|stdd?ev|deviations?",
    "spread": r"iqr|interquartile|(?<!analysis of )variances?|standard errors?",
}
_KINDS = dict.fromkeys(("error", "errors", "err"), "error")
_KINDS |= dict.fromkeys(("value", "values", "fitness", "fit"), "best")
_EVALUATIONS = "n?fes?|n?f?evals?|evaluations?|nfev|calls|maxfes"
_ITERATIONS = "iter|iters|iterat|nit|iterations?|gen|generations?|epochs?|cycles?"
_SHARES = "milestone|checkpoint|stage|step|progress|percent(age)?|pct|fraction|ratio"
_MEASURE = re.compile(  # of something other than the final result
    r"(avg|ave|std|min|max)?(cpu|run|wall|exec|execution)?times?|seconds|secs?|ms|duration|elapsed"
    rf"|rank(s|ing)?|{_EVALUATIONS}"
    rf"|{_ITERATIONS}|pvalues?|pval|wilcoxon|friedman|ranksum|ttest|success|gain|speedup|improvement|diversity|violation|complexity"
)
_ASIDE = re.compile(
    r"[nmphtz]|p(values?)|sr|sp|afe|ert|test|sig(n|nificance)?|var(iance)?|iqr|q[13]|sem?|cv|ci\d*|seed|id|no|index"
    r"|unnamed\d+|(global|known|true)?(opt|optimum|optimal|optima)(value)?|f(min|opt|star|global)?|bias|range"
    r"|[lu]b|name|type|class|category|winner|np|pop(ulation)?(size)?|budget|total|sum|\d+|r?mse|mae|igd|hv|auc|acc|cpu|ram|gap|warning|diff(erence)?"
)
_RUN = re.compile(r"(?:run|trial|rep|seed|exp|execution|r)(?:no)?(\d{1,9})|(\d{1,9})(?:st|nd|rd|th)run")
_FOOT_WORDS = re.compile(
    r"mean|average|avg|ave|overall|total|final|friedman|wilcoxon|rank(s|ing|ings)?|wins?|ties?|loss(es)?|best"
    r"|worst|better|worse|similar|equal|sum|score|count|no|number|of|p|values?|[wtl]|std|sd|median|summary"
)
_GAP = re.compile(r"[\s_:(.-]+|(?<=\w)(?=(?:Mean|Avg|Std|Best|Worst|Median)$)")
_TELLING = re.compile(
    r"\b(rank(s|ing)?|wins?|friedman|wilcoxon|overall|average|avg|mean|total|p value)\b|time( s)?$"
)
_TALLY = re.compile(
    r"(?i)(total\s*)?[-+=~wtlbe\u2212\u2013\u2248\s()]*([/|][-+=~wtlbe\u2212\u2013\u2248\s()]*)+"
)


def words(text: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text[:100]) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", plain.casefold())


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    return "".join(words(text))


def usual_role(heading: str) -> str | None:
    """In the terms of a stored record. A checkpoint's is like `error_at_1000`."""
    name = squeezed(heading)
    mark = re.fullmatch(r"(best|error|violation)at(\d{1,15})", name)
    return f"{mark[1]}_at_{mark[2]}" if mark else _ROLE_OF.get(name)


@lru_cache(maxsize=4096)
def rarer_role(heading: str) -> str | None:
    name = squeezed(heading)[:40]
    return next((role for role, pattern in _RARER.items() if re.fullmatch(pattern, name)), None)


def role(heading: str) -> str | None:
    return usual_role(heading) or rarer_role(heading)


def perhaps_problem(headings: Sequence[str]) -> int | None:
    spelt = list(map(squeezed, headings))
    return next((spelt.index(name) for name in _PERHAPS_PROBLEM if name in spelt), None)


@lru_cache(maxsize=4096)
def statistic(text: str) -> str | None:
    """The statistic that a heading or a row's label names, such as "sd" for "Std. Dev." or "SD of error"."""
    name = squeezed(text)[:40]
    if name == "me":
        return "mean"
    return next((found for found, pattern in _STATISTIC.items() if pattern.fullmatch(name)), None)


def is_unkept(text: str) -> bool:
    """Whether it names a statistic that abcx does not store, such as a variance or a rank."""
    return bool(_UNKEPT.fullmatch(squeezed(text)))


def pair(heading: str) -> tuple[str, str] | None:
    """What "Mean (Best)" or "Median ± IQR" calls the two figures of a cell. The second may be "spread"."""
    first, *rest = re.split(r"[(\[\xb1]|\+/?-", heading[:100], maxsplit=1)
    if not rest or not (outer := statistic(first)):
        return None
    inner = statistic(rest[0]) or ("spread" if is_unkept(rest[0]) else None)
    return (outer, inner) if inner else None


def mentioned(title: str) -> list[str]:
    """The statistics that a caption speaks of, or the one that a short title or a file's name is."""
    plain = " ".join(re.findall(r"[a-z]+", title[:1000].lower()))
    found = [name for name, pattern in _MENTIONS.items() if re.search(rf"\b({pattern})\b", plain)]
    alone = statistic(re.sub(r"\b(table|cec|d|dim)\b", "", plain))
    return found or ([alone] if alone else [])


def kind(text: str) -> str | None:
    """Whether a figure is said to be an "error" or a "best" value."""
    kinds = {_KINDS[word] for word in words(text) if word in _KINDS}
    return "error" if "error" in kinds else "best" if kinds else None


def named_statistic(heading: str) -> tuple[str, str] | None:
    """The name and the statistic of a heading such as "jSO mean" or "SD (jSO)"."""
    for gap in _GAP.finditer(heading[:250]):
        before, after = heading[: gap.start()], heading[gap.end() :]
        if "(" in gap[0]:
            after = after.removesuffix(")")
        for name, rest in ((before, after), (after, before)):
            if name and statistic(rest) and not statistic(name):
                return name, rest
    return None


def run_number(text: str) -> int | None:
    """The 3 of "Run 3" or "trial_3"."""
    match = _RUN.fullmatch(squeezed(text))
    return int(match[1] or match[2]) if match else None


def numbered_result(text: str) -> tuple[str, str] | None:
    """The role and the number of "Error_3", which is how MATLAB heads the columns of a matrix in a table."""
    name, _, number = text.rpartition("_")
    found = role(name) if number.isdecimal() else None
    return (found, number) if found in ("error", "best", "result") else None


def progress_unit(text: str) -> str | None:
    """What a heading that could count a run's progress counts: "evals", "iterations" or a "share"."""
    for unit, pattern in (("share", _SHARES), ("evals", _EVALUATIONS), ("iterations", _ITERATIONS)):
        if any(re.fullmatch(pattern, word) for word in re.findall(r"[a-z]+", " ".join(words(text)))):
            return unit
    return "share" if "%" in text else None


def numbers_in(label: str) -> list[float]:
    """Those of a label such as "After 10,000 calls" or "FES=0,01*MaxFES"."""
    found = re.findall(r"([1-9]\d{0,2}(?:,\d{3})+)|(\d+(?:[.,]\d+)?(?:e\+?\d\d?)?)", label[:100].lower())
    return [float(thousands.replace(",", "") or other.replace(",", ".")) for thousands, other in found]


def checkpoint(text: str) -> tuple[str, float] | None:
    """The unit and the number of "Iter20", "Error after 1000 calls" or "10%"."""
    numbers = numbers_in(text)
    unit = progress_unit(text) if len(numbers) == 1 else None
    return (unit, numbers[0]) if unit else None


def is_measure(text: str) -> bool:
    """Whether it names times, ranks, tests or anything else that is not a final result."""
    spaced = re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", text[:100])
    return any(map(_MEASURE.fullmatch, [*words(text), *words(spaced), squeezed(text)]))


def is_aside(text: str) -> bool:
    """Whether a column of plain numbers is known to be no algorithm's."""
    return (
        is_measure(text)
        or "vs" in words(text)
        or bool(_ASIDE.fullmatch(squeezed(text)))
        or not squeezed(text)
    )


@lru_cache(maxsize=4096)
def sums_up(label: str, *, among_numbered: bool = False) -> bool:
    """Whether a row is of totals, ranks or wins. Among F1, F2 and so on, one telling word is enough."""
    known = [bool(_FOOT_WORDS.fullmatch(word)) for word in words(label)]
    if not known:
        return bool(label)
    if among_numbered and not names.is_problem(label):
        return bool(_TELLING.search(" ".join(words(label)))) or all(known) or bool(_TALLY.match(label[:100]))
    return (all(known) and len(squeezed(label)) > 2) or bool(_TALLY.fullmatch(label[:100]))


def header_score(cells: Sequence[str], options: Options) -> int:
    """How many known headings a row has. A row with figures has none, unless it plainly heads a table."""
    cells = cells[:200]
    by_hand = {squeezed(heading) for _, heading in options.columns if not heading.isdigit()}
    texts = [cell for cell in cells if cell and not is_figure(cell)]
    roles = [role(cell) or squeezed(cell) in by_hand for cell in texts]
    anchored = "problem" in roles or perhaps_problem(texts[:1]) is not None
    if len(texts) < sum(map(bool, cells)):
        numbers = [cell for cell in cells if is_figure(cell)]
        counting = len(numbers) > 1 and counts_up(numbers) and len(cells) > 2
        cornered = len(cells) > 2 and usual_role(cells[0]) == "problem" and sum(map(bool, roles)) == 1
        if not (anchored and (counting or cornered or sum(map(bool, roles)) > max(len(numbers), 1))):
            return 0
    problems = sum(map(names.is_problem, texts))
    if problems == 1 and len(texts) > 1 and not anchored and names.is_problem(cells[0]):
        return 0  # a problem's row that has no figures
    known = sum(
        bool(found or statistic(cell) or run_number(cell) is not None or checkpoint(cell))
        for found, cell in zip(roles, texts, strict=True)
    )
    return known + problems + (1 if anchored else 0)


def counts_up(texts: Sequence[str]) -> bool:
    """Whether these are 0, 1, 2 and so on, or 1, 2, 3."""
    return any(list(texts) == [str(n) for n in range(first, first + len(texts))] for first in (0, 1))

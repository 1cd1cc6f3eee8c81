"""What the names of files, folders and variables say of the results in them."""

import re
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from abcx.errors import InputError
from abcx.exchange.importing import names

CEC_FILE = re.compile(
    r"(?P<name>.+)[_-]f?(?P<function>\d{1,3})[_-](?:d(?:im)?[_-]?)?(?P<dim>\d{1,6})d?", re.IGNORECASE
)
_FUNCTION = re.compile(r"(?i)(?<![a-z])(?:f|fun|func|function)[_#-]?(\d{1,3})(?!\d)")
_RUN = re.compile(r"(?i)(?<![a-z])(?:run|seed|trial|rep)[_#-]?(\d{1,10})(?![a-z\d]|[_-]?(?:to|-)[_-]?\d)")
_JOINT = re.compile(r"(?<=\d)(?=[dD]\d)|(?<=[a-z]{3})(?=D\d)")  # as in f5d30 and SphereD30
_JMETAL_RUN = re.compile(r"FUN\.?(\d{1,6})")  # in a folder named after the problem
_FOLDERS = 3  # above a file, that may say whose it is


class Named(NamedTuple):
    variant: str | None
    problem: str | None
    dim: int | None
    run: int | None


def in_name(stem: str) -> Named:
    """What a file's name or a key spells out, as PSO_F5_D30_run2 does."""
    stem = _JOINT.sub("_", stem)
    words = _words(stem)
    numbered = [f"f{int(number)}" for number in _FUNCTION.findall(stem)]
    problems = numbered or list(filter(names.is_problem, words))
    # Neighbours are one name, as in L_SHADE.
    algorithms = ["_".join(parts) for is_name, parts in groupby(words, names.is_algorithm) if is_name]
    runs = _RUN.findall(stem)
    return Named(
        algorithms[0] if len(algorithms) == 1 else None,
        problems[0] if len(problems) == 1 else None,
        names.dimension_in(stem),
        int(runs[0]) if len(runs) == 1 else None,
    )


def in_path(path: Path) -> Named:
    """The folders complete the name of one problem's file, as in PSO/D30/F5.txt or PSO/F5/run2.txt."""
    named, folders = in_name(path.stem), [in_name(part) for part in path.parts[-2::-1][:_FOLDERS]]
    if folders and folders[0].problem and (run := _JMETAL_RUN.fullmatch(path.stem)):
        named = Named(None, None, None, int(run[1]))
    problem = named.problem or next((folder.problem for folder in folders[:2] if folder.problem), None)
    if not problem and not CEC_FILE.fullmatch(path.stem):
        return named
    variant = named.variant or next((folder.variant for folder in folders if folder.variant), None)
    return named._replace(variant=variant, problem=problem)


def variants(files: Sequence[Path]) -> dict[Path, str]:
    """For each file, the words of its path that other files lack, and that name nothing else."""
    words = {file: free_words(file) for file in files}
    common = set.intersection(*map(set, words.values())) - {in_path(files[0]).variant}
    found = {file: "_".join(word for word in own if word not in common) for file, own in words.items()}
    if unnamed := [file for file in files if not found[file]]:
        raise InputError(
            f"no word in the path {unnamed[0]} tells its algorithm from the others. Give --label."
        )
    return found


def free_words(file: Path) -> list[str]:
    """Those that are no problem, dimension, run or number."""
    words = (
        word for part in [*file.parts[:-1], file.stem] for word in _words(_RUN.sub("", _JOINT.sub("_", part)))
    )
    return [
        word
        for word in dict.fromkeys(words)
        if re.search(r"[^\W\d]", word) and not names.is_problem(word) and not names.is_plain(word)
    ]


def _words(stem: str) -> list[str]:
    return re.split(r"[_ |()=]", names.without_dimension(stem))

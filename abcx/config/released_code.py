"""Users' code in a folder that abcx 0.2.0 wrote, whose digests said both too much and too little."""

import logging
from collections.abc import Iterator, Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from abcx import digests, usercode
from abcx.config.source_folder import kept_copy
from abcx.errors import InputError
from abcx.store import read_manifest
from abcx.store.writer import SOURCE


def as_released_knew_it(description: Mapping[str, Any], folder: Path) -> Mapping[str, Any]:
    """The description, such that a file which has only gained comments agrees with its digest in `folder`."""
    try:
        stored = dict(_code_in(read_manifest(folder)))
    except InputError:
        return description  # there is nothing to resume, or the writer will say what is wrong
    description, unrecorded = deepcopy(description), dict[str, None]()
    for owner, code in _code_in(description):
        before = stored.get(owner, {})
        for reference, fingerprint in code.items():
            old = before.get(reference)
            if usercode.is_adopted(reference) and digests.released(reference) in before:
                unrecorded |= dict.fromkeys(usercode.unrecorded_by_release(reference))
            elif old and not digests.agree(old, fingerprint):
                copy = kept_copy(reference, old, folder / SOURCE)
                if copy and digests.agree(copy.fingerprint, fingerprint):
                    code[reference] = copy.fingerprint
    if unrecorded:
        logging.getLogger("abcx").warning(
            f"{folder} was written by abcx 0.2.0, which kept no digest of {', '.join(unrecorded)}. "
            "If that has been edited since, the stored runs are out of date: pass fresh=True."
        )
    return description


def _code_in(manifest: Mapping[str, Any]) -> Iterator[tuple[object, dict[str, str]]]:
    """Each variant and problem, with its fingerprints by their references."""
    for variant in manifest["variants"]:
        yield variant["label"], variant["code"]
    for problem in manifest["problems"]:
        yield (problem["label"], problem["dim"]), problem["definition"].get("code", {})

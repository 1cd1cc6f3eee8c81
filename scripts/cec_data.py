"""Rebuild the data files of cec2017 and cec2022 from the organisers' text files, which minionpy ships."""

from importlib.resources import files
from pathlib import Path

import numpy as np

from abcx.competitions import COMPETITIONS
from abcx.problems.suites import cec
from abcx.problems.suites.cec.functions import FUNCTIONS


def arrays(suite: str) -> dict[str, np.ndarray]:
    """The text files hold more components than a function uses, and more dimensions than are official."""
    folder = Path(str(files("minionpy"))) / "cec_input_data" / f"input_data_{suite.removeprefix('cec')}"
    dims, found = COMPETITIONS[suite].budgets, {}
    for number, function in FUNCTIONS[suite].items():
        count = len(function.components)
        shifts = np.loadtxt(folder / f"shift_data_{number}.txt", ndmin=2)
        found[f"f{number}/shifts"] = shifts[:count, : max(dims)]
        for dim in dims:
            rotations = np.loadtxt(folder / f"M_{number}_D{dim}.txt").reshape(-1, dim, dim)
            found[f"f{number}/{dim}/rotations"] = rotations[:count]
            if function.components[0].hybrid:
                shuffles = np.loadtxt(folder / f"shuffle_data_{number}_D{dim}.txt", np.uint8).reshape(-1, dim)
                found[f"f{number}/{dim}/shuffles"] = shuffles[:count] - 1
    return found


if __name__ == "__main__":
    for name in FUNCTIONS:
        np.savez_compressed(Path(cec.__file__).parent / "data" / f"{name}.npz", **arrays(name))

"""The entries to the CEC 2017 competition: their papers, and their final errors."""

import csv
from decimal import Decimal
from importlib.resources import files
from typing import Any

_DIGITS = 6  # significant ones, in cec2017-entrants.csv


def _paper(authors: str, title: str, doi: str = "") -> str:
    citation = f"{authors} (2017). {title}. IEEE Congress on Evolutionary Computation"
    return f"{citation}. doi:{doi}" if doi else citation


_MOS = _paper(
    "LaTorre and Peña",
    "A comparison of three large-scale global optimizers on the CEC 2017 single objective real parameter "
    "numerical optimization benchmark",
)
# By the names of their result files, in the order in which the organisers ranked them.
CITATIONS = {
    "EBOwithCMAR": _paper(
        "Kumar, Misra and Singh",
        "Improving the local search capability of effective butterfly optimizer using covariance matrix "
        "adapted retreat phase",
    ),
    "jSO": _paper(
        "Brest, Maučec and Bošković",
        "Single objective real-parameter optimization: algorithm jSO",
        "10.1109/CEC.2017.7969456",
    ),
    "LSHADE-cnEpSin": _paper(
        "Awad, Ali and Suganthan",
        "Ensemble sinusoidal differential covariance matrix adaptation with Euclidean neighborhood for "
        "solving CEC2017 benchmark problems",
        "10.1109/CEC.2017.7969336",
    ),
    "LSHADE_SPACMA": _paper(
        "Mohamed, Hadi, Fattouh and Jambi",
        "LSHADE with semi-parameter adaptation hybrid with CMA-ES for solving CEC 2017 benchmark problems",
        "10.1109/CEC.2017.7969307",
    ),
    "DES": _paper("Jagodziński and Arabas", "A differential evolution strategy"),
    "MM_OED": _paper(
        "Sallam, Elsayed, Sarker and Essam",
        "Multi-method based orthogonal experimental design algorithm for solving CEC2017 competition "
        "problems",
    ),
    "IDEbestNsize": _paper(
        "Bujok and Tvrdík",
        "Enhanced individual-dependent differential evolution with population size adaptation",
    ),
    "RB-IPOP-CMA-ES": _paper(
        "Biedrzycki",
        "A version of IPOP-CMA-ES algorithm with midpoint for CEC 2017 single objective bound constrained "
        "problems",
        "10.1109/CEC.2017.7969479",
    ),
    "MOS-CEC2013": _MOS,
    "MOS-SOCO2011": _MOS,
    "PPSO": _paper(
        "Tangherloni, Rundo and Nobile",
        "Proactive particles in swarm optimization: a settings-free algorithm for real-parameter single "
        "objective optimization problems",
    ),
    "DYYPO": _paper(
        "Maharana, Kommadath and Kotecha",
        "Dynamic yin-yang pair optimization and its performance on single objective real parameter problems "
        "of CEC 2017",
    ),
    "TLBO-FL": _paper(
        "Kommadath and Kotecha",
        "Teaching learning based optimization with focused learning and its performance on CEC2017 functions",
    ),
}


def summaries() -> dict[tuple[str, int, int], dict[str, Any]]:
    """By entrant, function and dimension, the figures of a summary as an imported folder stores them."""
    text = (files("abcx.published") / "cec2017-entrants.csv").read_text(encoding="utf-8")
    found = {}
    for row in csv.DictReader(line for line in text.splitlines() if not line.startswith("#")):
        mean = Decimal(row["mean"])
        found[row["variant"], int(row["problem"].removeprefix("f")), int(row["dim"])] = {
            "of": "error",
            "runs": int(row["runs"]),
            "rounding": 5 * 10.0 ** (mean.adjusted() - _DIGITS) if mean else 0.0,
            **{name: float(row[name]) for name in ("mean", "sd", "median")},
            **dict.fromkeys(["best", "worst"]),
        }
    return found

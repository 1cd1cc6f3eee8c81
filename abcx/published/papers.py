"""The papers whose result tables ship with abcx, and the protocol that each table was measured under."""

from dataclasses import dataclass

from abcx.published import entrants


@dataclass(frozen=True)
class Paper:
    """One study of a paper. Its figures are in `<key>.csv`, beside this module."""

    key: str
    cited_as: str
    citation: str
    tables: str
    runs: int
    stops_at_target: bool = False
    states_target: bool = True
    provenance: str = "Published figures are model-transcribed from a scan."

    @property
    def source(self) -> str:
        """The short form for a caption, such as "Gao and Liu 2012, Table 7"."""
        return f"{self.cited_as}, {self.tables}"


_BANSAL = (
    "Bansal et al. 2013",
    "Bansal, Sharma, Arya and Nagar (2013). Memetic search in artificial bee colony algorithm. "
    "Soft Computing 17, 1911-1928. doi:10.1007/s00500-013-1032-8",
)
_JADON = (
    "Jadon et al. 2016",
    "Jadon, Bansal and Tiwari (2016). Escalated convergent artificial bee colony. Journal of Experimental "
    "& Theoretical Artificial Intelligence 28, 181-200. doi:10.1080/0952813X.2015.1020523",
)
_GAO = (
    "Gao and Liu 2012",
    "Gao and Liu (2012). A modified artificial bee colony algorithm. Computers & Operations Research. "
    "doi:10.1016/j.cor.2011.06.007",
)
_SHARMA = (
    "Sharma and Pant 2014",
    "Sharma and Pant (2014). Improvised scout bee movements in artificial bee colony. IJMECS 6(1), 1-16. "
    "doi:10.5815/ijmecs.2014.01.01",
)
_FISTER = (
    "Fister et al. 2012",
    "Fister, Fister, Brest and Zumer (2012). Memetic artificial bee colony algorithm for large-scale global "
    "optimization. IEEE Congress on Evolutionary Computation, Brisbane. doi:10.1109/CEC.2012.6252938",
)
_BREST = ("Brest et al. 2017", entrants.CITATIONS["jSO"])

PAPERS = {
    paper.key: paper
    for paper in (
        Paper("meabc", *_BANSAL, "Tables 2 and 4", runs=100, stops_at_target=True),
        Paper("ecabc", *_JADON, "Table 2", runs=100, stops_at_target=True),
        Paper("gao-liu", *_GAO, "Tables 3 to 6", runs=30),
        Paper("gao-liu-p", *_GAO, "Table 1", runs=30),
        Paper("gao-liu-gabc", *_GAO, "Table 7", runs=30),
        Paper("fister", *_FISTER, "Tables II and III", runs=25),
        Paper("sharma-pant-unconstrained", *_SHARMA, "Tables 1 and 2", runs=30),
        Paper("sharma-pant-constrained", *_SHARMA, "Table 4", runs=30),
        Paper("sharma-pant-success", *_SHARMA, "Table 5", runs=30, stops_at_target=True),
        Paper("sharma-pant-engineering", *_SHARMA, "Tables 6 and 7", runs=30, states_target=False),
        Paper(
            "cec2017-de",
            *_BREST,
            "result files, and a third party's rerun of L-SHADE",
            runs=51,
            stops_at_target=True,
            provenance="jso's figures are from its authors' result files. l-shade's are in no paper.",
        ),
    )
}

# Algorithms that a paper quotes from elsewhere. An experiment without them shows their figures alone.
QUOTED = {
    "pso-zielinski": "Zielinski and Laur 2006",
    "peso-plus": "Munoz-Zavala et al. 2006",
}

# Problems whose published rows no working optimiser reproduces. tests/published measures the evidence.
UNREACHABLE = dict.fromkeys(
    ("meabc/f14", "meabc/f15"), "the published ME is worse than uniform random sampling at the same budget"
)

# Jadon et al. 2016 print these optima rounded up by more than the acceptable error. Runs that reach the true
# minimum then miss the printed one, and its rows with an SR under 100 count them as failures. tests/published
# shows that such a rule gives the published rates.
ROUNDED_OPTIMA = {"ecabc/f10": 0.3979, "ecabc/f16": -1.0316}

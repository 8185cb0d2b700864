"""The analysis's declaration."""

from evokelet.analyses.declaration import Analysis, Step
from evokelet.analyses.reliability.settings import Overview
from evokelet.analyses.reliability.tables import RELIABILITY


class ReliabilityAnalysis(Analysis[Overview]):
    name = "reliability"
    key = "measures"
    gives = "Split-half reliability"
    settings = Overview
    steps = (Step("reliability", (RELIABILITY,)),)


ANALYSIS = ReliabilityAnalysis()

"""The analysis's declaration."""

from evokelet.analyses.declaration import Analysis, Step
from evokelet.analyses.reliability.tables import RELIABILITY
from evokelet.signal.peaks.settings import PeakSettings


class ReliabilityAnalysis(Analysis[PeakSettings]):
    name = "reliability"
    key = "measures"
    gives = "Split-half reliability"
    settings = PeakSettings
    steps = (Step("reliability", (RELIABILITY,)),)


ANALYSIS = ReliabilityAnalysis()

"""The analyses, in the order of their tables and of their parts of the report."""

from importlib import import_module
from typing import Any

from evokelet.analyses.declaration import Analysis

MODULES = (
    "analyses.superposition",
    "analyses.prediction",
    "papers.model",
    "papers.synthesis",
    "papers.chains",
    "papers.clusters",
    "analyses.measures",
    "analyses.waveforms",
    "analyses.tagging",
    "papers.elements",
    "papers.resolution",
    "papers.entropy",
    "papers.entropy.models",
)

ANALYSES: tuple[Analysis[Any], ...] = tuple(
    import_module(f"evokelet.{module}").ANALYSIS for module in MODULES
)

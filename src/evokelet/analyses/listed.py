"""The analyses, in the order of their tables and of their parts of the report."""

from importlib import import_module
from typing import Any

from evokelet.analyses.declaration import Analysis

MODULES = (
    "superposition",
    "prediction",
    "model",
    "synthesis",
    "chains",
    "clusters",
    "measures",
    "waveforms",
    "tagging",
    "elements",
    "resolution",
    "entropy",
    "entropy.models",
)

ANALYSES: tuple[Analysis[Any], ...] = tuple(
    import_module(f"evokelet.analyses.{module}").ANALYSIS for module in MODULES
)

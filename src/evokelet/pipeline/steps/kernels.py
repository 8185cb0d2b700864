"""Compile the wavelet kernels once, so that parallel jobs find them in the cache."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from evokelet.analyses.steps import Place, Step


@dataclass(frozen=True)
class Compile(Step):
    name = "kernels"
    scope = "run"

    path: str

    @classmethod
    def of(cls, at: Place) -> Self:
        return cls(f"{at.project.results}/.work/kernels")

    def run(self) -> None:
        """Call each kernel on a small signal."""
        from evokelet.signal.wavelets.chains import find_chains
        from evokelet.signal.wavelets.elements import decompose

        x = np.sin(np.arange(256) / 16)
        find_chains(x, np.arange(64, 160))
        decompose(x, 100.0, band_hz=(5.0, 20.0))
        Path(self.path).write_text("compiled\n", encoding="utf-8")

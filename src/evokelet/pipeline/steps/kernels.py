"""Compile the wavelet kernels once, so that parallel jobs find them in the cache."""

from pathlib import Path

import numpy as np

from evokelet.signal.wavelets.chains import find_chains
from evokelet.signal.wavelets.elements import decompose


def run(stamp: Path) -> None:
    """Call each kernel on a small signal."""
    x = np.sin(np.arange(256) / 16)
    find_chains(x, np.arange(64, 160))
    decompose(x, 100.0, band_hz=(5.0, 20.0))
    stamp.write_text("compiled\n", encoding="utf-8")

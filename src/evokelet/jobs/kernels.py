"""Compile the wavelet kernels once, so that parallel jobs find them in the cache."""

from pathlib import Path
from typing import Any

import numpy as np

from evokelet.wavelets.chains import find_chains
from evokelet.wavelets.elements import decompose


def main(inputs: Any, outputs: Any) -> None:
    """Call each kernel on a small signal."""
    x = np.sin(np.arange(256) / 16)
    find_chains(x, np.arange(64, 160))
    decompose(x, 100.0, band_hz=(5.0, 20.0))
    Path(outputs[0]).write_text("compiled\n")

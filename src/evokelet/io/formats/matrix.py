"""A bare matrix in a .npy or .mat file, whose rate and channel names the config gives."""

from pathlib import Path
from typing import Any

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Channel, Source, array_reader


def open_source(path: Path, reading: ReaderOptions) -> Source:
    """Open the matrix, either way round."""
    names, sfreq_hz = reading.channel_names, reading.sfreq_hz
    if not names or not sfreq_hz:
        lacking = ["`reading.channel_names`"] * (not names) + ["`sfreq_hz`"] * (not sfreq_hz)
        raise InputError(f"a matrix says nothing of itself. Set {' and '.join(lacking)}.")
    if path.suffix.lower() == ".npy":
        matrix = np.load(path, mmap_mode="r", allow_pickle=False)
    else:
        matrix = _from_mat(path, reading.stream)
    data = np.atleast_2d(matrix)
    if data.ndim != 2 or data.dtype.kind not in "iuf" or len(names) not in data.shape:
        raise InputError(
            f"it holds {data.dtype} values of shape {data.shape}, and `reading.channel_names` has "
            f"{len(names)} names. Save real numbers, channels × samples, and name each channel."
        )
    data = data if len(data) == len(names) else data.T
    return Source([Channel(n, "", sfreq_hz, data.shape[1]) for n in names], array_reader(data))


def _from_mat(path: Path, name: str | None) -> Floats:
    from evokelet.io.formats.matlab import read_matlab

    def arrays(node: dict[str, Any], prefix: str) -> dict[str, Floats]:
        found: dict[str, Floats] = {}
        for key, value in node.items():
            if isinstance(value, dict):
                found |= arrays(value, f"{prefix}{key}.")
            elif isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and value.size > 1:
                found[prefix + key] = value
        return found

    found = arrays(read_matlab(path), "")
    fits = [name] if name else [key for key in found if found[key].ndim == 2] or list(found)
    if len(fits) != 1 or fits[0] not in found:
        raise InputError(
            f"its arrays are: {', '.join(found) or 'none'}. Name one with `reading.stream`."
        )
    return found[fits[0]]

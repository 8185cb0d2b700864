"""The small, filtered copies of a recording on which the methods decide."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import mne
import numpy as np
from scipy.signal import butter, iirnotch, resample_poly, sosfiltfilt

from evokelet.core.arrays import Floats, Ints, Segment
from evokelet.core.filters import remove_drift
from evokelet.core.rejection import REJECTION_BAND_HZ

WIDE_HZ = 200.0
"""pyprep looks for noise above 50 Hz."""

NARROW_HZ = 100.0
MAINS_HZ = (50, 60, 100, 120, 150, 180)


@dataclass(frozen=True)
class Copy:
    """Channels × samples in µV, with the gaps cut out.

    `edges` are the segments' starts and stops in the recording, and `own_edges` those here.
    """

    data_uv: Floats
    sfreq_hz: float
    edges: Ints
    own_edges: Floats

    @property
    def seconds(self) -> float:
        """Its length."""
        return float(self.data_uv.shape[1] / self.sfreq_hz)

    def place(self, samples: Ints) -> Ints:
        """Return where samples of the recording are in the copy."""
        return np.asarray(np.interp(samples, self.edges, self.own_edges) + 1e-6, int)

    def by_second(self) -> Floats:
        """Return channels × whole seconds × samples."""
        length = round(self.sfreq_hz)
        count = self.data_uv.shape[1] // length
        return self.data_uv[:, : count * length].reshape(len(self.data_uv), count, length)


def wide_copy(data_uv: Floats, sfreq_hz: float, segments: Sequence[Segment]) -> Copy:
    """Return the segments end to end, above 1 Hz."""
    step = max(1, int(sfreq_hz / WIDE_HZ))
    blocks = []
    for start, stop in segments:
        x = data_uv[:, start:stop]
        x = x - x.mean(axis=1, keepdims=True)
        blocks.append(resample_poly(x, 1, step, axis=1, padtype="edge") if step > 1 else x)
    ends = np.cumsum([0, *(block.shape[1] for block in blocks)])
    own, data = np.c_[ends[:-1], ends[1:]], np.concatenate(blocks, axis=1, dtype=float)
    remove_drift(data, sfreq_hz / step, own.tolist(), REJECTION_BAND_HZ[0])
    return Copy(data, sfreq_hz / step, np.ravel(segments), own.ravel().astype(float))


def narrow_copy(wide: Copy) -> Copy:
    """Return a wide copy below 40 Hz, the band in which epochs are judged."""
    step = max(1, int(wide.sfreq_hz / NARROW_HZ))
    data = low_passed(wide.data_uv, wide.sfreq_hz, REJECTION_BAND_HZ[1])[:, ::step].copy()
    return replace(
        wide, data_uv=data, sfreq_hz=wide.sfreq_hz / step, own_edges=wide.own_edges / step
    )


def low_passed(x: Floats, sfreq_hz: float, top_hz: float) -> Floats:
    """Filter the last axis with no phase shift."""
    if top_hz >= 0.45 * sfreq_hz:
        return x
    sections = butter(4, top_hz, fs=sfreq_hz, output="sos")
    return np.asarray(sosfiltfilt(sections, x, padlen=min(x.shape[-1] - 1, 30)))


def without_mains(x: Floats, sfreq_hz: float) -> Floats:
    """Notch the mains of either kind, and its harmonics, out of the last axis."""
    lines = [np.r_[iirnotch(hz, hz / 2, sfreq_hz)] for hz in MAINS_HZ if hz < 0.49 * sfreq_hz]
    return np.asarray(sosfiltfilt(np.array(lines), x)) if lines else x


def as_raw(data_uv: Floats, sfreq_hz: float, types: str | list[str] = "eeg") -> mne.io.RawArray:
    """Return channels × samples for MNE. Each channel is named by its row."""
    return mne.io.RawArray(1e-6 * data_uv, mne.create_info(len(data_uv), sfreq_hz, types))

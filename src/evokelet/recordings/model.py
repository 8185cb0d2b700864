"""A recording, whatever file it came from."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from evokelet.arrays import Floats

Form = Literal["continuous", "epochs", "averages"]


@dataclass(frozen=True)
class Recording:
    """Signals and markers on one sample axis.

    Attributes
    ----------
    path
        The file that was read.
    sfreq_hz
        Samples a second.
    labels, names
        Each channel as the file stores it (``EEG OZ-A1``) and as understood (``Oz``).
    data_uv
        Channels × samples, in µV, as stored: gaps are not filled.
    markers
        For each label, the ascending positions in ``data_uv``, in samples. A position is
        fractional where the file times it between two samples.
    segments
        Start and stop (exclusive) of each stretch that was recorded without a gap.
    notes
        What the reader had to mend or assume, a sentence each.
    """

    path: Path
    sfreq_hz: float
    labels: tuple[str, ...]
    names: tuple[str, ...]
    data_uv: Floats
    markers: dict[str, Floats]
    segments: tuple[tuple[int, int], ...]
    notes: tuple[str, ...] = ()

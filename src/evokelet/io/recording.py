"""A recording, whatever file it came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from evokelet.core.arrays import Floats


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
        Start and stop (exclusive) of each segment that was recorded without a gap.
    notes
        What the reader had to repair or assume, a sentence each.
    """

    path: Path
    sfreq_hz: float
    labels: tuple[str, ...]
    names: tuple[str, ...]
    data_uv: Floats
    markers: dict[str, Floats]
    segments: tuple[tuple[int, int], ...]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Roles:
    """What a file's channels are, by name.

    `zeros` is the electrode that the others were recorded against. `reference` lists the new
    reference, unless it `is_average`. `bad` says why some of the `cap` are known to be bad.
    """

    cap: Sequence[str] = ()
    eog: Sequence[str] = ()
    zeros: Sequence[str] = ()
    reference: Sequence[str] = ()
    is_average: bool = False
    bad: Mapping[str, str] = field(default_factory=dict)

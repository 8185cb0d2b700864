"""A subject's averages as a file that MNE can plot: with positions, filter and reference."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike

import mne
import numpy as np

from evokelet.core.arrays import Floats
from evokelet.io.channels.montages import by_name
from evokelet.io.mne_internals import with_highpass


@dataclass(frozen=True)
class Average:
    """One condition: channels × samples, the epochs that made it, and its first sample's time."""

    name: str
    data_uv: Floats
    nave: int
    first_s: float = 0.0


def write_averages(
    path: str | PathLike[str],
    averages: Sequence[Average],
    *,
    sfreq_hz: float,
    channels: Sequence[str],
    positions_m: Mapping[str, Sequence[float]],
    highpass_hz: float | None,
    reference: str,
    about: str = "",
) -> None:
    """Write an `-ave.fif`."""
    info = info_of(sfreq_hz, channels, positions_m, highpass_hz, reference, about)
    evokeds = [
        mne.EvokedArray(
            1e-6 * np.asarray(a.data_uv, float), info, a.first_s, _escaped(a.name), a.nave
        )
        for a in averages
    ]
    if evokeds:
        mne.write_evokeds(path, evokeds, overwrite=True, verbose="error")
    else:  # all were left out
        mne.io.write_info(path, info, overwrite=True)


def read_averages(path: str | PathLike[str]) -> dict[str, mne.Evoked]:
    """Open what `write_averages` wrote, by condition."""
    try:
        evokeds = mne.read_evokeds(path, verbose="error")
    except ValueError:  # all were left out
        evokeds = []
    return {evoked.comment: evoked for evoked in evokeds}


def info_of(
    sfreq_hz: float,
    channels: Sequence[str],
    positions_m: Mapping[str, Sequence[float]],
    highpass_hz: float | None,
    reference: str,
    about: str = "",
) -> mne.Info:
    """Describe the channels to MNE.

    `positions_m` and `reference` are as `LoadedRun` gives them. A channel with no position there is
    placed by its name, if that is one of the 10–5 system. MNE draws no map where two
    channels lack a position.
    """
    places = {name: np.array(positions_m[name]) for name in channels if name in positions_m}
    if unplaced := [name for name in channels if name not in places]:
        places |= {name: np.array(at) for name, at in by_name(unplaced).items()}
    info = mne.create_info([_escaped(name) for name in channels], sfreq_hz, "eeg")
    if places:
        escaped = {_escaped(name): at for name, at in places.items()}
        montage = mne.channels.make_dig_montage(escaped, coord_frame="head")
        info.set_montage(montage, on_missing="ignore", verbose="error")
    info["description"] = _escaped(f"{about} Reference: {reference or 'as recorded'}".lstrip())
    if highpass_hz:
        info = with_highpass(info, float(highpass_hz))
    if reference:  # with no channel named, MNE only notes that there is a reference
        zeros = mne.EvokedArray(np.zeros((len(channels), 1)), info, verbose="error")
        info = zeros.set_eeg_reference([], verbose="error").info
    return info


def _escaped(text: str) -> str:
    """FIF has no Unicode. MNE reads such letters back only from codes of six digits."""
    if text.isascii():
        return text
    return "".join(f"&#{ord(c):06d};" if ord(c) > 127 or c == "&" else c for c in text)

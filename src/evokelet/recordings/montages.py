"""Where electrodes are, by MNE's montages or a file of positions. MNE is imported on first use."""

import warnings
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from evokelet.errors import InputError, did_you_mean
from evokelet.recordings.labels import channel_name

Position = tuple[float, float, float]
"""Metres in MNE's head frame: to the right, to the nose, and up."""

_STANDARD = "colin27_1005"
_FORMER_NAMES = ("standard_", "colin27_")


def site_key(label: str) -> str:
    """Return what a label is looked up by in a montage."""
    return channel_name(label).casefold()


@cache
def read_montage(montage: str) -> dict[str, Position]:
    """Return the positions, by `site_key`, of one of MNE's montages or of a file."""
    import mne

    known = {name.casefold(): name for name in mne.channels.get_builtin_montages()}
    name = known.get(montage.casefold().replace(*_FORMER_NAMES))
    path = Path(montage).expanduser()
    if not name and not path.is_file():
        raise InputError(
            f"`montage` is '{montage}', which is neither a file nor one of MNE's montages."
            f"{did_you_mean(montage, known.values())} MNE has: {', '.join(known.values())}."
        )
    with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
        try:
            if name:
                sites = mne.channels.make_standard_montage(name)
            elif path.suffix.lower() == ".fif":
                sites = mne.channels.read_dig_fif(path)
            else:
                sites = mne.channels.read_custom_montage(path)
            if sites.get_positions()["nasion"] is not None:
                sites = mne.channels.transform_to_head(sites)
        except Exception as error:
            raise InputError(
                f"`montage` names {path}, which MNE cannot read as electrode positions ({error}). "
                "Give a file such as .sfp, .elc, .bvef, .loc or .tsv."
            ) from error
    return {
        site_key(label): (float(x), float(y), float(z))
        for label, (x, y, z) in sites.get_positions()["ch_pos"].items()
    }


def by_name(names: Iterable[str], montage: str | None = None) -> dict[str, Position]:
    """Return the positions of those names that a montage has; by default, the 10–5 system."""
    sites = read_montage(montage or _STANDARD)
    return {name: sites[site_key(name)] for name in names if site_key(name) in sites}

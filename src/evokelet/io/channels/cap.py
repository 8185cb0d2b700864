"""The channels that have a place on the scalp, as MNE needs them for maps and neighbours."""

from collections.abc import Mapping, Sequence

import mne
import numpy as np

from evokelet.io.channels.montages import by_name


def cap_info(
    channels: Sequence[str], positions_m: Mapping[str, Sequence[float]], sfreq_hz: float = 1.0
) -> mne.Info | None:
    """Return those channels that have a position, given or by their 10–5 name; None if none has.

    Of two channels at one place, the first is kept.
    """
    unplaced = [name for name in channels if name not in positions_m]
    known = {**(by_name(unplaced) if unplaced else {}), **positions_m}
    places: dict[str, tuple[float, ...]] = {}
    for name in (name for name in channels if name in known):
        at = tuple(known[name])
        if np.isfinite(at).all() and any(at) and at not in places.values():
            places[name] = at
    if not places:
        return None
    info = mne.create_info(list(places), sfreq_hz, "eeg")
    sites = {name: np.array(at) for name, at in places.items()}
    info.set_montage(mne.channels.make_dig_montage(sites, coord_frame="head"), verbose="error")
    return info

"""All that is taken from MNE's private attributes, for want of a public way."""

from typing import Any

import mne
import numpy as np

from evokelet.core.arrays import Floats, Ints
from evokelet.core.errors import InputError


def stated_units(raw: Any) -> dict[str, str]:
    """Return each channel's unit as the file states it."""
    return dict(_private(raw, "_orig_units"))


def calibrations(raw: Any) -> Floats:
    """Return the factors that were applied to the stored values. Curry's are not in `info`."""
    return np.asarray(_private(raw, "_cals"), float)


def recorded_spans(raw: Any) -> tuple[Ints, Ints]:
    """Return the first and the last sample of each span between the pauses of an EGI recording."""
    first, last = (_private(raw, "_raw_extras", 0, key) for key in ("first_samps", "last_samps"))
    return np.asarray(first), np.asarray(last)


def original_sfreq_hz(epochs: Any) -> float:
    """Return the rate at which epochs were cut, before any resampling."""
    return float(np.ravel(_private(epochs, "_raw_sfreq"))[0])


def with_highpass(info: Any, highpass_hz: float) -> Any:
    """Return measurement info that states a high-pass, which MNE sets only as it filters."""
    if hasattr(info, "_unlock"):
        with info._unlock():
            info["highpass"] = highpass_hz
        return info
    # This is public, but costs a second to import the filters.
    zeros = mne.io.RawArray(np.zeros((info["nchan"], 2)), info, verbose="error")
    return zeros.filter(highpass_hz, None, method="iir", verbose="error").info


def _private(owner: Any, name: str, *keys: object) -> Any:
    try:
        value = getattr(owner, name)
        for key in keys:
            value = value[key]
    except (AttributeError, LookupError):
        raise InputError(
            f"reading it needs `{name}`, which MNE {mne.__version__} does not have. Update "
            "evokelet, or install an earlier MNE."
        ) from None
    return value

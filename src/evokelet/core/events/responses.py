"""What came round each stimulus: the response to it, and the stimulus before it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from evokelet.core.arrays import Floats, Ints
from evokelet.core.events.markers import code_range, fitting, meaning


def marked(events: pd.DataFrame, names: Sequence[str]) -> tuple[Floats, list[int | str]]:
    """Return the ascending samples of some markers among one run's events, and what each is.

    That is its name as given, or its code if the name is a range. Coinciding ones count once.
    """
    held, called = events["marker"].unique().tolist(), dict[str, str]()
    for name in names:
        for label in fitting(held, name):
            called.setdefault(label, meaning(label) if code_range(name) else name)
    own = events[events["marker"].isin(called)]
    own = own[np.diff(own["sample"], prepend=-np.inf) > 0.75]
    are_codes = all(name.isdecimal() or code_range(name) for name in names)
    words = [called[label] for label in own["marker"]]
    values = [int(word) if are_codes and word.isdecimal() else word for word in words]
    return own["sample"].to_numpy(float), values


def first_responses(
    stimuli: Floats, responses: Floats, within: Sequence[float], breaks: Sequence[float] = ()
) -> Ints:
    """Return which response each stimulus got, or −1. All times are in one unit, and ascend.

    A response belongs to the last stimulus before it, if it comes `within` these times of it and
    no break in the recording lies between. The first one counts.
    """
    found = np.full(stimuli.size, -1)
    if stimuli.size:
        last = np.searchsorted(stimuli, responses - 1e-6) - 1
        lags = responses - stimuli[last]
        fits = (last >= 0) & (lags >= within[0] - 1e-6) & (lags <= within[1] + 1e-6)
        fits &= _parts(responses, breaks) == _parts(stimuli, breaks)[last]
        answered, first = np.unique(last[fits], return_index=True)
        found[answered] = np.flatnonzero(fits)[first]
    return found


def intervals(stimuli: Floats, breaks: Sequence[float] = ()) -> Floats:
    """Return the time from each stimulus to the next. Across a break it is unknown: infinite."""
    return np.where(np.diff(_parts(stimuli, breaks)) == 0, np.diff(stimuli), np.inf)


def _parts(samples: Floats, breaks: Sequence[float]) -> Ints:
    return np.searchsorted(np.asarray(breaks, float) - 0.5, samples)

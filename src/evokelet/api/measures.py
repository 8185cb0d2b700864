"""The standard measures of MNE's recordings, epochs and averages."""

from collections.abc import Mapping, Sequence
from functools import partial
from numbers import Real
from typing import Any

import mne
import pandas as pd

from evokelet.analyses.peaks import compute as peaks
from evokelet.analyses.peaks.tables import PEAKS
from evokelet.analyses.steady_state import compute as steady_state
from evokelet.analyses.steady_state.settings import SteadySettings
from evokelet.analyses.steady_state.tables import STEADY_STATE
from evokelet.api.inputs import EventId
from evokelet.api.measuring import measured, refuse, settings_of
from evokelet.api.selecting import chosen
from evokelet.core.conditions import STEADY_ABOVE_HZ, Averaging, Condition
from evokelet.core.errors import InputError
from evokelet.signal.peaks.settings import FAR_MS, PeakSettings

LONGEST_MS = 60_000.0
"""Of an epoch, as in a study."""


def measure_peaks(
    epochs: Any,
    *,
    events: Any = None,
    event_id: EventId = None,
    where: str | None = None,
    preset: str = PeakSettings.preset,
    windows_ms: Mapping[str, tuple[float, float]] | None = None,
    signs: Mapping[str, str] | None = None,
    band_hz: tuple[float, float] | str | None = PeakSettings.band_hz,
    baseline_ms: tuple[float, float] | str | None = PeakSettings.baseline_ms,
    reject_uv: float | None = Averaging.reject_uv,
) -> pd.DataFrame:
    """Measure the peaks of the response to one stimulus, as the workflow does.

    Parameters
    ----------
    epochs
        MNE's ``Raw``; or its ``Epochs``, an ``Evoked`` or a list of them, with the stimulus at
        0 s. Each event name, or each ``Evoked``, is a condition. They are left as they are.
    events, event_id
        For a ``Raw``, as in ``mne.Epochs``. With no `events` its annotations are taken, and
        `event_id` names those that are wanted.
    where
        Selects among ``Epochs`` by their metadata, as a condition's `where` does:
        ``"correct == 1 and rt_ms < 400"``.
    preset, windows_ms, signs, band_hz, baseline_ms
        As the settings of `measures`.
    reject_uv
        As in `averaging`. None keeps every epoch.

    Returns
    -------
    The table `peaks`: a row for each condition, good EEG channel and component, with `subject`
    empty. An ``Evoked`` has no trials, and so no `p_peak` or standard errors. What a study would
    list in `quality` comes as warnings.
    """
    settings = settings_of(
        PeakSettings,
        preset=preset,
        windows_ms=windows_ms,
        signs=signs,
        band_hz=band_hz,
        baseline_ms=baseline_ms,
    )
    refuse(f"`{path}` {text}" for path, text in settings.problems())
    last_ms = max((stop for _, stop in settings.windows_ms.values()), default=0.0)
    if 0 < last_ms <= 2:
        raise InputError(f"`windows_ms` ends at {last_ms:g} ms. Give it in ms, not in seconds.")
    wanted_s = min(_end_ms(epochs), last_ms + FAR_MS, LONGEST_MS) / 1000
    condition = Condition(epoch_s=wanted_s if wanted_s > Condition().length_s else None)
    averaging = settings_of(Averaging, reject_uv=reject_uv)
    compute = partial(peaks.compute, settings=settings)
    return measured(chosen(epochs, where), events, event_id, condition, averaging, compute, PEAKS)


def _end_ms(given: Any) -> float:
    if isinstance(given, mne.io.BaseRaw):
        return LONGEST_MS
    items = given if isinstance(given, Sequence) else [given]
    return 1000 * min((float(getattr(item, "tmax", 0)) for item in items), default=0.0)


def measure_steady_state(
    epochs: Any,
    rate_hz: float,
    *,
    events: Any = None,
    event_id: EventId = None,
    where: str | None = None,
    train_s: float | None = None,
    harmonics: int = SteadySettings.harmonics,
    settle_s: float = Averaging.settle_s,
    reject_uv: float | None = Averaging.reject_uv,
) -> pd.DataFrame:
    """Measure the harmonics of a steady-state response, as the workflow does.

    Parameters
    ----------
    epochs
        As for `measure_peaks`. Each epoch is one train, from its first stimulus at 0 s to its end.
    rate_hz
        Flashes or reversals a second, above 4.
    events, event_id, where
        As for `measure_peaks`.
    train_s
        The length of a train, if one event starts it. Without it, the events of a ``Raw`` must go
        on through the train: at every stimulus, or every nth.
    harmonics, settle_s, reject_uv
        As the settings of `measures` and `averaging`.

    Returns
    -------
    The table `steady_state`: a row for each condition, harmonic and good EEG channel.
    """
    if not isinstance(rate_hz, Real):
        raise InputError(
            f"`rate_hz` is {rate_hz!r}, but it should be one number. For a rate in each "
            "condition, measure `epochs[name]` one by one."
        )
    if not rate_hz > STEADY_ABOVE_HZ:
        raise InputError(
            f"`rate_hz` is {rate_hz:g}, and a steady-state response needs more than "
            f"{STEADY_ABOVE_HZ:g}. Use `measure_tags` or `measure_peaks`."
        )
    condition = settings_of(Condition, rate_hz=rate_hz, train_s=train_s)
    averaging = settings_of(Averaging, settle_s=settle_s, reject_uv=reject_uv)
    settings = settings_of(SteadySettings, harmonics=harmonics)
    compute = partial(steady_state.compute, settings=settings)
    return measured(
        chosen(epochs, where), events, event_id, condition, averaging, compute, STEADY_STATE
    )

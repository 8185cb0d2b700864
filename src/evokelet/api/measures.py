"""The standard measures of MNE's epochs."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import pandas as pd

from evokelet.analyses.peaks.tables import PEAKS
from evokelet.analyses.steady_state.tables import STEADY_STATE
from evokelet.api.epochs import measured
from evokelet.core.conditions import STEADY_ABOVE_HZ, Averaging, Condition
from evokelet.core.errors import InputError
from evokelet.signal.peaks.settings import FAR_MS, PeakSettings


def measure_peaks(
    epochs: Any,
    *,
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
        MNE's ``Epochs``, an ``Evoked`` or a list of them, with the stimulus at 0 s. Each event
        name, or each ``Evoked``, is a condition. They are left as they are.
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
    settings: dict[str, Any] = {"preset": preset, "windows_ms": windows_ms, "signs": signs}
    settings |= {"band_hz": band_hz, "baseline_ms": baseline_ms}
    end_ms, last_ms = _end_ms(epochs), _last_ms(windows_ms)
    if 0 < last_ms <= 2:
        raise InputError(f"`windows_ms` ends at {last_ms:g} ms. Give it in ms, not in seconds.")
    wanted_s = min(end_ms, last_ms + FAR_MS) / 1000
    condition = {"epoch_s": wanted_s} if wanted_s > Condition().length_s else {}
    return measured(epochs, PEAKS, condition, "measures", settings, {"reject_uv": reject_uv})


def _end_ms(given: Any) -> float:
    items = given if isinstance(given, Sequence) else [given]
    return 1000 * min((float(getattr(item, "tmax", 0)) for item in items), default=0.0)


def _last_ms(windows_ms: Any) -> float:
    try:
        return max(float(stop) for _, stop in windows_ms.values())
    except (AttributeError, TypeError, ValueError):  # none, or a fault that the settings word
        return 0.0


def measure_steady_state(
    epochs: Any,
    rate_hz: float,
    *,
    harmonics: int = PeakSettings.harmonics,
    settle_s: float = Averaging.settle_s,
    reject_uv: float | None = Averaging.reject_uv,
) -> pd.DataFrame:
    """Measure the harmonics of a steady-state response, as the workflow does.

    Parameters
    ----------
    epochs
        As for `measure_peaks`. Each epoch is one train, from its first flash at 0 s to its end.
    rate_hz
        Flashes or reversals a second, above 4.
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
    averaging = {"settle_s": settle_s, "reject_uv": reject_uv}
    condition = {"rate_hz": rate_hz}
    return measured(
        epochs, STEADY_STATE, condition, "measures", {"harmonics": harmonics}, averaging
    )

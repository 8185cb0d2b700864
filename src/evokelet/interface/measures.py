"""The standard measures of MNE's epochs."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from evokelet.analyses.measures.settings import Measures
from evokelet.analyses.measures.tables import PEAKS, STEADY_STATE
from evokelet.errors import InputError
from evokelet.evoked.settings import STEADY_ABOVE_HZ, Averaging
from evokelet.interface.epochs import measured


def measure_peaks(
    epochs: Any,
    *,
    preset: str = Measures.preset,
    windows_ms: Mapping[str, tuple[float, float]] | None = None,
    signs: Mapping[str, str] | None = None,
    band_hz: tuple[float, float] = Measures.band_hz,
    reject_uv: float | None = Averaging.reject_uv,
) -> pd.DataFrame:
    """Measure the peaks of the response to one stimulus, as the workflow does.

    Parameters
    ----------
    epochs
        MNE's ``Epochs``, an ``Evoked`` or a list of them, with the stimulus at 0 s. Each event
        name, or each ``Evoked``, is a condition. They are left as they are.
    preset, windows_ms, signs, band_hz
        As the settings of `measures`.
    reject_uv
        As in `averaging`. None keeps every epoch.

    Returns
    -------
    The table `peaks`: a row for each condition, good EEG channel and component, with `subject`
    empty. An ``Evoked`` has no trials, and so no `p_peak` or standard errors. What a study would
    list in `quality` comes as warnings.
    """
    settings = {"preset": preset, "windows_ms": windows_ms, "signs": signs, "band_hz": band_hz}
    return measured(epochs, PEAKS, {}, "measures", settings, {"reject_uv": reject_uv})


def measure_steady_state(
    epochs: Any,
    rate_hz: float,
    *,
    harmonics: int = Measures.harmonics,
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
    if not isinstance(rate_hz, str | Mapping | None) and not rate_hz > STEADY_ABOVE_HZ:
        raise InputError(
            f"`rate_hz` is {rate_hz:g}, and a steady-state response needs more than "
            f"{STEADY_ABOVE_HZ:g}. Use `measure_tags` or `measure_peaks`."
        )
    averaging = {"settle_s": settle_s, "reject_uv": reject_uv}
    condition = {"rate_hz": "none" if rate_hz is None else rate_hz}
    return measured(
        epochs, STEADY_STATE, condition, "measures", {"harmonics": harmonics}, averaging
    )

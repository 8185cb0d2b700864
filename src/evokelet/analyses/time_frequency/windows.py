"""Which trials the wavelets fit, and the times at which they are taken."""

import math
from dataclasses import dataclass

import numpy as np

from evokelet.analyses.time_frequency.settings import FEWEST_TRIALS, STEP_MS, TimeFrequency
from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints
from evokelet.core.errors import InputError
from evokelet.core.trials import Trials

SHORTER = "raise the lowest frequency in `analyses.time_frequency.band_hz`"


@dataclass(frozen=True)
class Padded:
    """Windows that hold `times_ms`, which are `step` samples apart, and `pad` more at each end."""

    stimuli: Ints
    late: Floats
    """How far each stimulus comes after its nearest sample."""

    starts: Ints
    length: int
    pad: int
    step: int
    times_ms: Floats


def padded(trials: Trials, name: str, settings: TimeFrequency) -> Padded:
    """Return the windows of an average's trials that are clean and cross no gap; or say why not.

    Nothing is mirrored or filled in, since that would pass for power and for phase locking.
    """
    signal, evoked = trials.signal, trials.evokeds[name]
    forms, khz = {signal.run_at(at).form for at in evoked.used}, signal.sfreq_hz / 1000
    if "averages" in forms:
        raise InputError("ready-made averages have no single trials. Give epochs or the recording.")
    hz, cycles = settings.frequencies_hz, settings.all_cycles
    if np.max(hz * (1 + 2 / cycles)) > signal.sfreq_hz / 2:  # two SDs of its spectrum
        raise InputError(
            f"sampling at {signal.sfreq_hz:g} Hz is too slow for a wavelet at {hz[-1]:g} Hz. Lower "
            "the highest frequency in `analyses.time_frequency.band_hz`."
        )
    narrowest_ms = 1000 * np.min(cycles / hz) / math.tau  # the SD of an envelope
    step, pad = max(1, int(khz * min(STEP_MS, narrowest_ms / 2))), int(khz * settings.half_ms)
    firsts, stops = np.transpose(signal.segments)
    segment = np.searchsorted(firsts, evoked.used, "right") - 1
    before, after = evoked.used - firsts[segment], stops[segment] - 1 - evoked.used

    needed = [*settings.baseline, *(ms for one in settings.measured.values() for ms in one.ms)]
    first = step * math.ceil(khz * min(needed) / step - 1e-6)
    # A map covers the epoch, or as much of it as most trials leave room for.
    wanted = min(evoked.length, np.median(after) - pad)
    last = step * math.floor(max(khz * max(needed), wanted, 0) / step + 1e-6)
    fits = (before >= pad - first) & (after >= last + pad)
    reach = _ms(first - pad, last + pad, khz)
    if "continuous" not in forms and not fits.any():
        raise InputError(
            f"the epochs run from {_ms(-before.max(), after.max(), khz)}, but with the baseline, "
            f"wavelets from {hz[0]:g} Hz need {reach}. Give the continuous recording, or {SHORTER}."
        )
    length = last - first + 2 * pad + 1
    stimuli = evoked.used[fits]
    stimuli = stimuli[trials.are_clean(stimuli + first - pad, length)]
    if stimuli.size < FEWEST_TRIALS:
        raise InputError(
            f"it needs {FEWEST_TRIALS} trials that are clean and have no gap from {reach}, and has "
            f"{stimuli.size} of {evoked.used.size}. Record more, or {SHORTER}."
        )
    times_ms = np.arange(first, last + 1, step) / khz
    exact = np.sort(np.concatenate([train.stimuli for train in trials.trains(name)]))
    late = exact[np.searchsorted(ties.nearest(exact), stimuli)] - stimuli
    return Padded(stimuli, late, stimuli + first - pad, length, pad, step, times_ms)


def _ms(first: float, last: float, khz: float) -> str:
    return f"{first / khz:z.0f} to {last / khz:z.0f} ms".replace("-", "−")

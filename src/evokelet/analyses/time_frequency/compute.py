"""One subject's time–frequency maps, and their means in the windows."""

from collections.abc import Iterator

import numpy as np

from evokelet.analyses.time_frequency import transform
from evokelet.analyses.time_frequency.maps import MEASURES, Maps
from evokelet.analyses.time_frequency.settings import NOT_MEASURED, TimeFrequency, inside
from evokelet.analyses.time_frequency.windows import SHORTER, Padded, padded
from evokelet.core.arrays import Row
from evokelet.core.conditions import as_cells
from evokelet.core.errors import InputError
from evokelet.core.quality import QualityCheck, warning
from evokelet.core.result import Result
from evokelet.core.trials import Trials


def compute(trials: Trials, settings: TimeFrequency) -> Result:
    """Measure each cell of single stimuli. One that the wavelets do not fit gets only a warning."""
    made, signal = Result(), trials.signal
    channels = [name for name in signal.channels if name in (settings.channels or signal.channels)]
    for name, cell in as_cells(trials.conditions).items():
        is_wanted = cell.base in (settings.conditions or [cell.base]) and bool(channels)
        is_single = cell.is_transient and not cell.deconvolve
        if not (is_wanted and is_single and name in trials.evokeds.by_condition):
            continue
        try:
            windows = padded(trials, name, settings)
        except InputError as error:
            text = f"No time–frequency analysis: {error}"
            made.add_checks([warning(NOT_MEASURED, text)], condition=name)
            continue
        maps = _maps(trials, name, channels, windows, settings)
        maps.add_to(made)
        made.tables["band_power"] += _rows(maps, settings)
        made.add_checks(_checks(trials, name, windows, settings), condition=name)
    return made


def _maps(
    trials: Trials, name: str, channels: list[str], windows: Padded, settings: TimeFrequency
) -> Maps:
    """Take a channel at a time, so that memory does not grow with the cap."""
    signal, hz, cycles = trials.signal, settings.frequencies_hz, settings.all_cycles
    at = windows.starts[:, None] + np.arange(windows.length)
    in_baseline = inside(windows.times_ms, settings.baseline)
    found = {m: np.empty((len(channels), hz.size, in_baseline.size), np.float32) for m in MEASURES}
    for k, channel in enumerate(channels):
        x = signal.data_uv[signal.channels.index(channel)][at].astype(float)
        x = transform.aligned(x, windows.late)
        z = transform.coefficients(x, signal.sfreq_hz, hz, cycles, windows.pad, windows.step)
        for measure, values in transform.measures(z, in_baseline).items():
            found[measure][k] = values
    return Maps(signal.subject, name, channels, len(at), windows.times_ms, found.__getitem__)


def _rows(maps: Maps, settings: TimeFrequency) -> Iterator[Row]:
    for k, channel in enumerate(maps.channels):
        for name, window in settings.measured.items():
            box = np.ix_(
                inside(settings.frequencies_hz, window.hz), inside(maps.times_ms, window.ms)
            )
            yield {
                "subject": maps.subject,
                "channel": channel,
                "condition": maps.condition,
                "window": name,
                "trials": maps.trials,
                **{measure: maps.read(measure)[k][box].mean(dtype=float) for measure in MEASURES},
            }


def _checks(
    trials: Trials, name: str, windows: Padded, settings: TimeFrequency
) -> Iterator[QualityCheck]:
    lost = 1 - windows.stimuli.size / trials.evokeds[name].used.size
    yield QualityCheck("lost to wavelets", 100 * lost, "%").warning_if(
        lost > 0.5,
        "Most of the average's trials have an artefact or a gap within the wavelets' reach, and "
        f"are not in the time–frequency maps. To keep more, clean the blinks, or {SHORTER}.",
    )
    stimuli = np.unique(trials.table["sample"].to_numpy(float))
    start = windows.stimuli + settings.baseline[0] * trials.signal.sfreq_hz / 1000
    earlier = np.searchsorted(stimuli, windows.stimuli - 1) - np.searchsorted(stimuli, start)
    share = float(np.mean(earlier > 0))
    yield QualityCheck("stimulus in baseline", 100 * share, "%").warning_if(
        share > 0.1,
        "An earlier stimulus falls in or after the time–frequency baseline, so power in dB is "
        f"relative to its response. Leave this condition out of `conditions` there, or {SHORTER}.",
    )

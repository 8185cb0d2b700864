"""Warnings about a transient response: a wave that its window misses, polarity, and mains."""

from collections.abc import Iterator, Sequence

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Floats, Row
from evokelet.core.errors import Remedy
from evokelet.core.quality import QualityCheck
from evokelet.signal.peaks.measuring import share_reaching
from evokelet.signal.peaks.picking import most_prominent
from evokelet.signal.peaks.resampling import Resampled
from evokelet.signal.peaks.settings import FAR_MS, NEAR_MS, Component, PeakSettings, main_of
from evokelet.signal.peaks.traces import Trace
from evokelet.signal.snr import MAINS_HZ
from evokelet.stats.settings import ALPHA

RIVAL, LAST_MS = 0.25, 5.0
"""A late peak is in doubt beside a wave of this share of it, or this near the search's end."""

CLEAR = 0.25
"""With no trials to tell a wave from noise, it must reach this share of the trace's range."""

SURE_P = 0.005
OCCIPITAL = ("oz", "o1", "o2", "poz", "occipital")
REVERSED = Component("", (85.0, 120.0), is_positive=False)
"""What a healthy P100 becomes when the leads are swapped."""

REVERSED_FACTOR = 1.3
NOTCH_S = 0.3
"""A notch does not settle within a shorter ready-made epoch or average."""


def waves_outside(
    average: Resampled, components: Sequence[Component], rows: list[Row], channel: str
) -> Iterator[QualityCheck]:
    """Warn of a larger, reliable wave just outside a window. Another component's does not count.

    A complex that may move needs this only for its main component, where that is absent. With no
    trials to judge by, the wave must be twice the peak, and clear in the trace.
    """
    taken = [row["latency_ms"] for row in rows if row["present"]]
    main, range_uv = components[main_of(components)], float(np.ptp(average.trace))
    for k, (row, one) in enumerate(zip(rows, components, strict=True)):
        if main.late_ms and (one is not main or row["present"]):
            continue
        start, stop = one.window_ms[0], one.window_ms[1] + one.late_ms
        own = _wave(average, one, (start, stop))[1] if row["present"] else 0.0
        for margin, factor in ((NEAR_MS, 1), (FAR_MS, 2)):
            # With no peak in the window, any wave further off would count as larger.
            if factor > 1 and not row["present"] and not len(average.flipped):
                break
            wider = (start - margin * (not main.late_ms), stop + margin)
            latency, prominence = _wave(average, one, wider)
            is_new = not start <= latency <= stop and latency not in taken
            least = factor * own if len(average.flipped) else max(2 * own, CLEAR * range_uv)
            if not (is_new and prominence > least and _is_in_order(latency, k, components, rows)):
                continue
            if _is_sure(average, one, wider, prominence):
                text = (
                    f"A larger wave of the same sign lies just "
                    f"{'after' if latency > stop else 'before'} the window of {one.name} "
                    f"({start:g}–{stop:g} ms). If it is the true {one.name}, "
                    f"{'set' if main.late_ms else 'widen'} `windows_ms`."
                )
                yield QualityCheck(f"wave outside {one.name}", latency, "ms", text, channel)
                break


def _is_in_order(ms: float, k: int, components: Sequence[Component], rows: list[Row]) -> bool:
    """Tell whether component `k` could lie there, and keep to its side of the main peak."""
    main = main_of(components)
    if components[k].is_positive == components[main].is_positive or not rows[main]["present"]:
        return True
    return bool((ms < rows[main]["latency_ms"]) == (k < main))


def doubtful_delay(
    average: Resampled, components: Sequence[Component], rows: list[Row], channel: str
) -> Iterator[QualityCheck]:
    """Warn where a late peak may be the next wave: it is very late, or follows a reliable one."""
    main, row = components[main_of(components)], rows[main_of(components)]
    latency, stop = row["latency_ms"], main.window_ms[1]
    if not (main.late_ms and row["present"] and latency > stop):
        return
    size = _wave(average, main, main.window_ms)[1]
    is_rival = size > RIVAL * _wave(average, main, (stop, stop + main.late_ms))[1]
    if (is_rival and _is_sure(average, main, main.window_ms, size, ALPHA)) or (
        latency > stop + main.late_ms - LAST_MS
    ):
        text = (
            f"{main.name} was found past its window, and may be the next wave of its sign. Look at "
            "the trace."
        )
        yield QualityCheck(
            f"late {main.name}", latency, "ms", text, channel, remedies=(Remedy("corrections"),)
        )


def reversed_polarity(
    average: Resampled, settings: PeakSettings, channel: str
) -> Iterator[QualityCheck]:
    """Warn where an occipital response to a pattern has its largest wave near 100 ms, downwards."""
    if settings.preset != "pattern" or settings.windows_ms or channel.casefold() not in OCCIPITAL:
        return
    p100 = settings.components[main_of(settings.components)]
    crest = most_prominent(average.trace[None], average.sfreq_hz, p100)[2, 0]
    latency, trough = _wave(average, REVERSED, REVERSED.window_ms)
    is_larger = trough > REVERSED_FACTOR * crest
    if is_larger and _is_sure(average, REVERSED, REVERSED.window_ms, trough):
        text = (
            "The largest wave is negative, at about the time of P100, so the polarity may be "
            "reversed and P100 taken from the wrong wave. If the stimulus is no pattern "
            "reversal, set `preset` or `windows_ms`. If it is one, check for swapped leads or an "
            "export with negative upwards."
        )
        yield QualityCheck("polarity", latency, "ms", text, channel, remedies=(Remedy("polarity"),))


def _wave(average: Resampled, like: Component, ms: tuple[float, float]) -> tuple[float, float]:
    """Return the latency and prominence of the most prominent wave in a span of time."""
    within = np.array(ms[:1]), np.array(ms[1:])
    latency, _, prominence = most_prominent(average.trace[None], average.sfreq_hz, like, within)
    return float(latency[0]), float(prominence[0])


def _is_sure(
    average: Resampled, like: Component, ms: tuple[float, float], size: float, p: float = SURE_P
) -> bool:
    """Tell whether noise would hardly give such a wave. With no trials, it is taken as it is."""
    if not (count := len(average.flipped)):
        return True
    within = np.full(count, ms[0]), np.full(count, ms[1])
    flipped = most_prominent(average.flipped, average.sfreq_hz, like, within)[2]
    return share_reaching(flipped, size) <= max(p, 1.5 / (1 + count))


def cut_windows(
    epoch_ms: float, settings: PeakSettings, is_continuous: bool
) -> Iterator[QualityCheck]:
    """Warn of the windows that outlast the epoch."""
    for name, (start, stop) in settings.windows.items():
        if ties.at_least(stop, epoch_ms):  # the last sample comes before `epoch_ms`
            text = (
                f"The window of {name} ({start:g}–{stop:g} ms) ends after the epoch, which stops "
                f"just short of {epoch_ms:.0f} ms. So it has no mean, and its peak may be missed."
            )
            remedy = Remedy("longer_epoch_s" if is_continuous else "windows_ms")
            yield QualityCheck(f"window of {name}", stop, "ms", text, remedies=(remedy,))


def cut_baseline(times_ms: Floats, settings: PeakSettings) -> Iterator[QualityCheck]:
    """Warn where the epochs lack over a tenth of the baseline that the user set."""
    if isinstance(settings.baseline_ms, tuple):
        start, stop = settings.baseline_ms
        step_ms = np.diff(times_ms).max(initial=0)
        if times_ms.size > 1 and times_ms[0] - start > max((stop - start) / 10, step_ms):
            text = (
                f"`baseline_ms` starts at {start:g} ms, but the epochs only at {times_ms[0]:z.0f} "
                "ms, so the baseline is shorter. Set one that they hold."
            )
            yield QualityCheck("baseline", float(times_ms[0]), "ms", text)


def locked_mains(
    traces: Sequence[Trace], channels: Sequence[str], is_removed: bool, is_short: bool
) -> Iterator[QualityCheck]:
    """Warn of a line that is large, or in many channels, once: where it is largest.

    Noise mimics a small one in a few channels.
    """
    done = " It was taken out for the peaks alone." * is_removed
    if is_short and not is_removed:
        done = " So short a trace defeats a notch; with a `band_hz` in `measures` it is subtracted."
    for hz in MAINS_HZ:
        own = {c: t for c, t in zip(channels, traces, strict=True) if hz in t.mains_uv}
        least_uv = 0.0 if len(own) >= max(3, len(channels) / 4) else 1.0
        sizes = {
            channel: size_uv
            for channel, trace in own.items()
            if (size_uv := trace.mains_uv[hz]) > max(0.05 * float(np.ptp(trace.whole)), least_uv)
        }
        for channel, trace in own.items():
            yield QualityCheck(
                "locked mains", trace.mains_uv[hz], "µV", channel=channel
            ).warning_if(
                channel == max(sizes, key=sizes.__getitem__, default=None),
                f"Mains noise at {hz:g} Hz is left in the average.{done}",
                *[Remedy("notch_hz", f"{hz:g}")] * (not is_short),
            )

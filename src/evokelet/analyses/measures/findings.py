"""The headline results."""

from collections.abc import Iterator

import pandas as pd

from evokelet.publish.findings import at_one_channel, typical
from evokelet.publish.frames import Frames
from evokelet.stats.select import only, reliable_peaks, significant


def findings(frames: Frames) -> Iterator[str]:
    """Say what the tables show."""
    if "peaks" in frames:
        yield from _peaks(frames)
    if "steady_state" in frames:
        yield from _steady_state(frames)


def _peaks(frames: Frames) -> Iterator[str]:
    channel, rows = at_one_channel(reliable_peaks(frames["peaks"]))
    for condition, some in rows.groupby("condition", sort=False):
        waves = [_wave(str(name), peak) for name, peak in some.groupby("component", sort=False)]
        spread = " (mean ± SD)" if some["subject"].nunique() > 1 else ""
        text = f"Peaks of {condition} at {channel}{spread}: {'; '.join(waves)}."
        if some["absent"].any():
            text += " A peak is absent if there is none, or if noise could give it (p_peak ≥ 0.05)."
        if untested := some["untested"].sum():
            text += (
                f" Untested against noise, for want of single epochs: {untested} of "
                f"{(~some['absent']).sum()} peaks."
            )
        yield text


def _wave(name: str, peaks: pd.DataFrame) -> str:
    absent = peaks["absent"].sum()
    count = f" (absent in {absent} of {len(peaks)})" if absent and len(peaks) > 1 else ""
    if absent == len(peaks):
        return f"no {name}{count or ' (absent)'}"
    return (
        f"{name} at {typical(peaks['latency_ms'], '.0f')} ms, "
        f"{typical(peaks['amplitude_uv'], '.1f')} µV{count}"
    )


def _steady_state(frames: Frames) -> Iterator[str]:
    channel, rows = at_one_channel(only(frames["steady_state"], harmonic=1))
    for condition, some in rows.groupby("condition", sort=False):
        by_snr, by_phase = (significant(some[column]).sum() for column in ("p_snr", "p_t2circ"))
        yield (
            f"The response to {condition} at {channel} is detected in {by_snr} of {len(some)} by "
            f"SNR (median {some['snr'].median():.1f}) and in {by_phase} by T²circ, each at p < "
            "0.05."
        )

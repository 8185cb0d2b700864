"""The headline results."""

from collections.abc import Iterator

import pandas as pd

from evokelet import ties
from evokelet.analyses.measures.reading import read_peaks
from evokelet.publish.findings import at_one_channel, typical
from evokelet.publish.frames import Frames
from evokelet.publish.wording import listed
from evokelet.stats.select import only, significant

MANY = 8
"""With more channels, a finding also says where the response is largest."""


def findings(frames: Frames) -> Iterator[str]:
    """Say what the tables show."""
    if "peaks" in frames:
        yield from _peaks(frames)
    if "interocular" in frames:
        yield from _eyes(frames)
    if "steady_state" in frames:
        yield from _steady_state(frames)


def _peaks(frames: Frames) -> Iterator[str]:
    peaks, is_explained = read_peaks(frames), False
    channel, rows = at_one_channel(peaks)
    for condition, some in rows.groupby("condition", sort=False):
        waves = [_wave(str(name), peak) for name, peak in some.groupby("component", sort=False)]
        spread = " (mean ± SD)" if some["subject"].nunique() > 1 else ""
        text = f"Peaks of {condition} at {channel}{spread}: {'; '.join(waves)}."
        text += _largest(only(peaks, condition=condition), frames["peaks"]["amplitude_uv"])
        if some["absent"].any() and not is_explained:
            is_explained = True
            text += " A peak is absent if there is none, or if noise could give it (p_peak ≥ 0.05)."
        if untested := some["untested"].sum():
            text += (
                f" Untested against noise, for want of single epochs: {untested} of "
                f"{(~some['absent']).sum()} peaks."
            )
        if corrected := some["corrected"].sum():
            text += f" A reader corrected or struck {corrected}."
        yield text


def _largest(peaks: pd.DataFrame, automatic: "pd.Series[float]") -> str:
    """Say where on a cap each component is largest, of the channels where enough subjects have it.

    Peaks within the noise count here. Without them, the quietest channel would win.
    """
    if (count := peaks["channel"].nunique()) <= MANY:
        return ""
    weak = automatic.reset_index(drop=True)[peaks.index].mask(peaks["corrected"])
    peaks, places = peaks.assign(size=peaks["amplitude_uv"].fillna(weak)), []
    for name, some in peaks.groupby("component", sort=False):
        subjects = some["subject"].nunique()
        having = some.groupby("channel")["amplitude_uv"].transform("count")
        if len(some := some[having >= max(subjects / 4, min(subjects, 2))]):
            sign = 1 if some["amplitude_uv"].median() > 0 else -1
            channel, size = _highest(some.assign(size=sign * some["size"]), "size")
            places.append(f"{name} at {channel} ({size:.1f} µV)")
    start = f" Of {count} channels, and counting weak peaks too, the median size is largest for"
    return f"{start} {listed(places)}." if places else ""


def _highest(rows: pd.DataFrame, column: str) -> tuple[str, float]:
    medians = rows.groupby("channel", sort=False)[column].median()
    k = int(ties.argmax(medians))
    return str(medians.index[k]), float(medians.iloc[k])


def _eyes(frames: Frames) -> Iterator[str]:
    channel, rows = at_one_channel(frames["interocular"])
    main = "P100" if (rows["component"] == "P100").any() else rows["component"].iloc[0]
    rows = only(rows, component=main).dropna(subset="latency_difference_ms")
    for (one, other), some in rows.groupby(["condition", "against"], sort=False):
        yield (
            f"{main} at {channel}, {one} against {other} (n = {len(some)}): a difference of "
            f"{typical(some['latency_difference_ms'], '.1f')} ms, and an amplitude ratio of "
            f"{typical(some['amplitude_ratio'], '.2f')}."
        )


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
    first = only(frames["steady_state"], harmonic=1)
    (channel, rows), count = at_one_channel(first), first["channel"].nunique()
    for condition, some in rows.groupby("condition", sort=False):
        if some["snr"].isna().all():  # a difference has none
            found = significant(some["p_t2circ"]).sum()
            yield f"{condition} at {channel} differs from zero in {found} of {len(some)} by T²circ."
            continue
        by_snr, by_phase = (significant(some[column]).sum() for column in ("p_snr", "p_t2circ"))
        best, snr = _highest(only(first, condition=condition), "snr")
        where = f" Of {count} channels, the median SNR is highest at {best} ({snr:.1f})."
        yield (
            f"The response to {condition} at {channel} is detected in {by_snr} of {len(some)} by "
            f"SNR (median {some['snr'].median():.1f}) and in {by_phase} by T²circ, each at p < "
            f"0.05.{where * (count > MANY)}"
        )

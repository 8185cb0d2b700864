"""The headline results."""

from collections.abc import Iterator

import pandas as pd

from evokelet.analyses.peaks.reading import by_status, read_peaks
from evokelet.core.arrays import Frames
from evokelet.core.labels import FEW
from evokelet.core.wording import listed
from evokelet.report.groups import by_group, in_group
from evokelet.report.text.findings import at_one_channel, highest, typical
from evokelet.stats.select import only


def describe(frames: Frames) -> Iterator[str]:
    """Say what the tables show."""
    if "peaks" in frames:
        yield from _peaks(frames)
    if "interocular" in frames:
        yield from _eyes(frames)


def _peaks(frames: Frames) -> Iterator[str]:
    peaks, is_explained = by_status(read_peaks(frames)), False
    channel, rows = at_one_channel(peaks)
    for condition, some in rows.groupby("condition", sort=False):
        groups = list(by_group(some))
        spread = " (mean ± SD)" * any(own["subject"].nunique() > 1 for _, own in groups)
        text = f"Peaks of {condition} at {channel}{spread}{'.' if groups[0][0] else ':'}"
        for group, own in groups:
            text += f" In {group}:" * bool(group) + f" {_waves(own, bool(some['absent'].any()))}."
        for group, own in by_group(only(peaks, condition=condition)):
            text += _largest(own, group)
        if some["absent"].any() and not is_explained:
            is_explained = True
            text += _why_absent(rows)
        if untested := some["untested"].sum():
            text += (
                f" Untested against noise, for want of single epochs or replicates: {untested} of "
                f"{(~some['absent']).sum()} peaks."
            )
        if corrected := some["corrected"].sum():
            text += f" A reader corrected or struck {corrected}."
        yield text


def _why_absent(rows: pd.DataFrame) -> str:
    is_weak = rows["p_peak"][rows["absent"] & ~rows["corrected"]].notna()
    reasons = ["noise could give it (p_peak ≥ 0.05)"] * bool(is_weak.any())
    reasons += ["its window holds none"] * bool(not is_weak.all())
    start = f" A peak counts as absent where {listed(reasons, 'or')}." if reasons else ""
    end = " Amplitudes are of everyone, and latencies of those with a peak."
    return start + end * (rows["subject"].nunique() > 1)


def _waves(peaks: pd.DataFrame, is_any_absent: bool) -> str:
    """Give one group's components, the main one's amplitude from the one before, and n."""
    waves = {str(name): own for name, own in peaks.groupby("component", sort=False)}
    parts = [_wave(name, own, is_any_absent) for name, own in waves.items()]
    main, names = _main(peaks), list(waves)
    if (k := names.index(main)) and waves[main]["peak_to_peak_uv"].count():
        size = typical(waves[main]["peak_to_peak_uv"].abs(), ".1f")
        parts.append(f"{names[k - 1]}–{main} {size} µV")
    text, n = "; ".join(parts), peaks["subject"].nunique()
    if is_any_absent or n == 1:
        return text
    return f"{text} (n = {n}{', all with a response' * (not peaks['untested'].any())})"


def _wave(name: str, peaks: pd.DataFrame, is_counted: bool) -> str:
    absent, sizes = peaks["absent"].sum(), peaks["amplitude_uv"]
    count = f" in {absent} of {len(peaks)}" * (len(peaks) > 1)
    size = f"{typical(sizes, '.1f')} µV" if sizes.count() else ""
    lost = peaks[peaks["absent"]]
    # A window with no peak does not show that there is no response: it may lie beside it.
    kinds = {
        " above the noise": lost["p_peak"].count(),
        " in its window": not lost["corrected"].any(),
    }
    why = next((words for words, is_so in kinds.items() if is_so), "")
    if absent == len(peaks):
        return f"no {name}{why}{count}" + f" ({size})" * bool(size)
    lacking = f"{f'not{why}' if why else 'absent'}{count}" if absent else f"in all {len(peaks)}"
    lacking = f" ({lacking})" * bool(is_counted and count)
    return f"{name} at {typical(peaks['latency_ms'], '.0f')} ms, {size}{lacking}"


def _main(rows: pd.DataFrame) -> str:
    """Return P100, or else the second component, which has one before it, or the only one."""
    names = list(rows["component"].unique())
    return "P100" if "P100" in names else str(names[:2][-1])


def _largest(peaks: pd.DataFrame, group: str) -> str:
    """Say where on a cap each component is largest. Every amplitude counts, however weak."""
    if (count := peaks["channel"].nunique()) <= FEW:
        return ""
    places = []
    for name, some in peaks.groupby("component", sort=False):
        if len(some := some.dropna(subset="amplitude_uv")):
            sign = 1 if (some["amplitude_uv"] - some["mean_uv"]).median() > 0 else -1
            channel, size = highest(some.assign(size=sign * some["amplitude_uv"]), "size")
            places.append(f"{name} at {channel} ({size:.1f} µV)")
    start = f" Of {count} channels, the median size{in_group(group)} is largest for"
    return f"{start} {listed(places)}." if places else ""


def _eyes(frames: Frames) -> Iterator[str]:
    channel, rows = at_one_channel(frames["interocular"])
    rows = only(rows, component=(main := _main(rows)))
    if "cell" in (own := by_status(rows)):
        yield from _affected_eyes(own, f"{main} at {channel}")
        return
    for (one, other), some in rows.groupby(["condition", "against"], sort=False):
        parts = (f"In {name}: " * bool(name) + _between_eyes(own) for name, own in by_group(some))
        end = "." if next(by_group(some))[0] else ":"
        yield f"{main} at {channel}, {one} against {other}{end} {' '.join(parts)}"


def _affected_eyes(rows: pd.DataFrame, what: str) -> Iterator[str]:
    """Give affected minus fellow where one eye is affected, and else the unsigned difference."""
    kinds = {
        "With one affected eye": ["OD", "OS"],
        "With both affected": ["both"],
        "In controls": ["neither"],
    }
    pairs = [frozenset(both) for both in zip(rows["cell"], rows["against"], strict=True)]
    for _, some in rows[rows["status"].ne("")].groupby(pd.Series(pairs, rows.index), sort=False):
        parts = [
            f"{kind}: {_between_eyes(own, 'affected' if 'OD' in sides else 'unsigned')}"
            for kind, sides in kinds.items()
            if len(own := only(some, affected=sides))
        ]
        where = listed(some["condition"].unique())
        yield f"{what} in {where}, between the eyes. {' '.join(parts)}"


def _delay(rows: pd.DataFrame, kind: str) -> str:
    """Give the delays, unsigned where some are later in one eye and some in the other."""
    delays = rows["latency_difference_ms"]
    if kind == "affected":
        return f"{typical(delays, '.1f')} ms, affected minus fellow"
    text = f"{typical(delays.abs(), '.1f')} ms"
    later = {"condition": (delays > 0).sum(), "against": (delays < 0).sum()}
    if kind == "unsigned":
        return f"{text} apart, unsigned"
    if all(later.values()):
        counts = (f"in {rows[column].iloc[0]} in {count}" for column, count in later.items())
        return f"{text} apart, unsigned, and later {listed(counts)}"
    return f"{text} later in {rows['against' if later['against'] else 'condition'].iloc[0]}"


def _between_eyes(rows: pd.DataFrame, kind: str = "") -> str:
    delays = rows["latency_difference_ms"]
    text = _delay(rows, kind) if delays.count() else "no latency difference"
    if lacking := delays.isna().sum():
        text += f" (no response of one eye or both in {lacking} of {len(rows)})"
    elif len(rows) > 1:
        text += f" (n = {len(rows)}, all with a response of both eyes)"
    if (ratios := rows["peak_to_peak_ratio"]).count():
        text += f", and a peak-to-peak ratio of {typical(ratios, '.2f')} (smaller eye over larger)"
    elif (ratios := rows["amplitude_ratio"]).count():
        if "unsigned" in text:
            ratios = ratios.where(ratios.abs() <= 1, 1 / ratios)
        text += f", and an amplitude ratio of {typical(ratios, '.2f')}"
        text += " (smaller eye over larger)" * ("unsigned" in text)
    return f"{text}."

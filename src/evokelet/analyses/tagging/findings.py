"""The headline results."""

from collections.abc import Iterator

import pandas as pd

from evokelet.core.arrays import Frames
from evokelet.core.wording import listed
from evokelet.report.group_labels import by_label
from evokelet.report.groups import GROUP, by_group, in_group
from evokelet.report.text.findings import at_one_channel, is_planned, typical
from evokelet.stats.select import only, significant

MOST_LISTED = 8


def describe(frames: Frames) -> Iterator[str]:
    """Say what the tables show."""
    if "tag_sums" in frames:
        yield from _sums(frames["tag_sums"])
    if "tagging" in frames:
        yield from _intermodulation(frames["tagging"])
    if "apparent_latency" in frames:
        yield from _latencies(frames["apparent_latency"])


def _detected(rows: pd.DataFrame) -> int:
    """Count the subjects with a response on some channel, after the correction across them."""
    return int(rows["subject"][significant(rows["p_adjusted"])].nunique())


def _elsewhere(rows: pd.DataFrame) -> list[str]:
    """Return the channels where a tag's response is largest, if the usual one would miss it.

    That is so if it is over twice as large at the first of them, and at least half the subjects
    have it there. All conditions count alike, so the choice favours none. A planned channel stands.
    """
    counts = rows[significant(rows["p_adjusted"])].groupby("channel")["subject"].nunique()
    sizes = rows.groupby("channel", sort=False)["sum_uv"].mean().astype(float).round(9)
    largest = sizes[2 * counts.reindex(sizes.index) >= rows["subject"].nunique()].nlargest(3)
    is_missed = largest.max() > max(0, 2 * sizes[at_one_channel(rows)[0]])
    return largest.index.tolist() if is_missed and not is_planned(rows) else []


def _sums(table: pd.DataFrame) -> Iterator[str]:
    groups = list(table.groupby(["condition", "tag_hz"], sort=False))
    if len(groups) > MOST_LISTED:
        spans = []
        for group, own in by_group(table):
            counts = [_detected(rows) for _, rows in own.groupby(["condition", "tag_hz"])]
            span = " to ".join(map(str, sorted({min(counts), max(counts)})))
            spans.append(f"{span} of {own['subject'].nunique()} subjects{in_group(group)}")
        yield (
            f"Each of the {len(groups)} summed tagged responses is detected in {listed(spans)}, at "
            "p < 0.05 corrected across channels."
        )
        return
    largest: dict[object, list[str]] = {
        tag_hz: _elsewhere(rows) for tag_hz, rows in table.groupby("tag_hz")
    }
    groups.sort(key=lambda group: group[1]["tag_hz"].iloc[0])
    told = set()
    for k, ((condition, tag_hz), rows) in enumerate(groups):
        (channel, shown), chosen = at_one_channel(rows), ""
        if (best := largest[tag_hz]) and best[0] in set(rows["channel"]):
            if tag_hz not in told:
                chosen = (
                    f" Over all conditions it is largest at {listed(best)}. {best[0]} is quoted "
                    f"for being the largest of {rows['channel'].nunique()} channels, which "
                    "inflates its size."
                )
            told.add(tag_hz)
            channel, shown = best[0], only(rows, channel=best[0])
        harmonics = rows["harmonics"].iloc[0]
        what = f"harmonics {harmonics} sum to" if "," in harmonics else f"harmonic {harmonics} has"
        if (count := harmonics.count(",") + 1) > MOST_LISTED:
            what = f"{count} harmonics sum to"
        shares = listed(
            f"{_detected(own)} of {own['subject'].nunique()}{in_group(group)}"
            for group, own in by_group(rows)
        )
        if GROUP in rows:  # groups may differ in noise, which biases the summed amplitude
            powers = (
                f"{typical(own['sum_power_uv2'], '.2f')} µV²{in_group(g)}"
                for g, own in by_group(shown)
            )
            size = f"a power above the noise of {listed(powers)}."
        else:
            size = f"{typical(shown['sum_uv'], '.2f')} µV above the noise."
            size += " Subtracting the noise understates a response, a weak one most." * (k == 0)
        yield (
            f"The {tag_hz:g} Hz response in {condition} is detected in {shares}, at p < 0.05 "
            f"corrected across channels. At {channel}, {what} {size}{chosen}"
        )


def _intermodulation(table: pd.DataFrame) -> Iterator[str]:
    for condition, rows in by_label(table[table["harmonic"].isna()]).items():
        terms = rows["term"].nunique()
        found = rows[significant(rows["p_adjusted"] * terms)]
        counts = found.groupby("term", sort=False)["subject"].nunique()
        n = rows["subject"].nunique()
        each = [f"{term} Hz in {k} of {n}" for term, k in counts.nlargest(MOST_LISTED).items()]
        yield (
            f"Intermodulation in {condition} (p < 0.05, corrected across channels and its {terms} "
            f"terms): {'; '.join(each) or 'none is detected'}."
        )


def _latencies(table: pd.DataFrame) -> Iterator[str]:
    channel, rows = at_one_channel(table)
    for label, some in by_label(only(rows, harmonic=1)).items():
        series = some["condition"].iloc[0]
        levels = series.partition("/")[2]
        where = f"at {channel}{f' in {levels}' * bool(levels)}{label.removeprefix(series)}"
        if count := some["latency_ms"].count():
            yield (
                f"The fundamental's apparent latency {where} is "
                f"{typical(some['latency_ms'], '.0f')} ms, in the {count} of {len(some)} who have "
                "one. It includes any delay between marker and light."
            )
        else:
            yield f"There is no apparent latency {where}: {some['note'].mode()[0]}."

"""The SNR spectra, and the sums by person and on the scalp."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from evokelet.analyses.tagging import noise, phase_figures
from evokelet.analyses.tagging.condition import neighbourhoods
from evokelet.analyses.tagging.settings import Tagging
from evokelet.core.arrays import Floats
from evokelet.core.labels import shown_channel
from evokelet.report.figures.canvas import (
    BLUE,
    GREY,
    FigureInputs,
    ReportFigure,
    colours_for,
    legend_above,
    wrapped,
)
from evokelet.report.figures.maps import cap_of, draw_maps, map_groups
from evokelet.report.group_labels import by_label, labelled
from evokelet.report.groups import GROUP
from evokelet.stats.select import only, significant

MOST_PANELS = 12


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield the figures, at the first of the setting's `channels`, or else at Oz."""
    if "tagging" not in m.frames:
        return
    settings = m.study.uses(Tagging)
    channel = (*settings.channels, shown_channel(m.frames["tagging"]["channel"].unique()))[0]
    rows = m.rows("tagging", channel=channel)
    yield _spectra(m, rows, channel, settings)
    if "tag_sums" in m.frames:
        sums = m.frames["tag_sums"]
        # Each condition's fastest tags are shown together, then the next: base, then oddball.
        ranks = sums.groupby("condition")["tag_hz"].rank(method="dense", ascending=False)
        by_rank = [some for _, some in sums.groupby(ranks)][:MOST_PANELS]
        yield _sums([only(some, channel=channel) for some in by_rank], channel)
        if cap := cap_of(m):
            yield _maps(by_rank, cap)
    yield phase_figures.complex_plane(rows, channel, MOST_PANELS)
    if "apparent_latency" in m.frames:
        yield phase_figures.against_rate(m, rows, channel)


def _snr_spectrum(
    m: FigureInputs, rows: pd.DataFrame, channel: str, settings: Tagging
) -> tuple[Floats, Floats]:
    """Return the frequencies and the mean SNR, of the subjects with the commonest bins."""
    name, subjects = rows["condition"].iloc[0], set(rows["subject"])
    by_length: dict[float, list[Floats]] = {}
    for result in m.results["tagging"]:
        for head in result.rows("spectra"):
            if (
                head["condition"] == name
                and head["subject"] in subjects
                and channel in head["channels"]
            ):
                own = result.array(f"amplitudes/{name}")[None, head["channels"].index(channel)]
                reach = noise.reach(settings)
                around = neighbourhoods(own, result.array(f"is_free/{name}"), reach)[0].copy()
                around[:, reach] = own[0]
                by_length.setdefault(head["seconds"], []).append(noise.scores(around, settings).snr)
    seconds, curves = max(by_length.items(), key=lambda item: len(item[1]))
    bins = min(curve.size for curve in curves)
    return np.arange(bins) / seconds, np.mean([curve[:bins] for curve in curves], axis=0)


def _spectra(m: FigureInputs, rows: pd.DataFrame, channel: str, settings: Tagging) -> ReportFigure:
    names = by_label(rows)
    shown = list(names)[:MOST_PANELS]
    figure, axes = wrapped(
        len(shown), 1 + (len(shown) - 1) // 4, 2.2 if len(shown) < 5 else 1.8, sharey=True
    )
    has_many = rows.groupby("condition")["tag_hz"].transform("nunique") > 1
    labels = (
        f"harmonics of {hz:g} Hz" for hz in sorted(set(rows["tag_hz"][has_many].dropna()))[::-1]
    )
    colours = colours_for([*labels, "harmonics"])
    for ax, name in zip(axes, shown, strict=True):
        hz, snr = _snr_spectrum(m, names[name], channel, settings)
        terms = names[name].drop_duplicates("term")
        # Near 0 Hz the noise bins lie on one side, and 1/f noise would pass for a peak.
        snr[hz < min(settings.noise_bins[1] * hz[1], terms["frequency_hz"].min() / 2)] = np.nan
        ax.plot(hz, snr, color="#444444", lw=0.7)
        ax.axhline(1, color=GREY, lw=0.5)
        tags_hz = sorted(terms["tag_hz"].dropna().unique(), reverse=True)
        for tag_hz in tags_hz:
            label = f"harmonics of {tag_hz:g} Hz" if len(tags_hz) > 1 else "harmonics"
            at_hz = tag_hz * only(terms, tag_hz=tag_hz)["harmonic"].to_numpy()
            _mark(ax, hz, snr, at_hz, label, "v", colours[label])
        if len(mixed := terms[terms["tag_hz"].isna()]):
            first = terms.dropna(subset="tag_hz").iloc[0]
            speed = first["frequency_hz"] / (first["tag_hz"] * first["harmonic"])
            _mark(
                ax, hz, snr, mixed["frequency_hz"].to_numpy() / speed, "intermodulation", "x", "k"
            )
        ax.set(title=name, xlim=(0, hz[-1]))
    axes[0].set_ylim(bottom=0)
    figure.supxlabel("Frequency (Hz)")
    figure.supylabel("SNR (ratio of amplitudes)")
    legend_above(figure, axes)
    caption = (
        "Each bin's amplitude over the mean of its noise bins, averaged over the subjects whose "
        "sequences have the commonest length. Noise lies round 1."
    ) + f" The first {MOST_PANELS} panels are shown." * (len(names) > MOST_PANELS)
    return ReportFigure(
        "tag_spectra", f"SNR spectra at {channel}", caption, figure, is_featured=True
    )


def _mark(
    ax: Any, hz: Floats, snr: Floats, at_hz: Floats, label: str, marker: str, colour: str
) -> None:
    bins = np.round(at_hz / hz[1]).astype(int)
    bins = bins[bins < hz.size]
    ax.plot(hz[bins], snr[bins], marker, color=colour, ms=4.5, label=label)


def _cells(rows: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """Return the rows of each condition in each group, under its name and its tag."""
    return [
        (f"{name}\n{some['tag_hz'].iloc[0]:g} Hz", some) for name, some in by_label(rows).items()
    ]


def _size(by_rank: list[pd.DataFrame]) -> tuple[str, str, str]:
    """Return the column to show, its name and its unit. Groups may differ in noise."""
    if GROUP in by_rank[0]:
        return "sum_power_uv2", "power above the noise", "µV²"
    return "sum_uv", "corrected amplitude", "µV"


def _sums(by_rank: list[pd.DataFrame], channel: str) -> ReportFigure:
    by_rank = [labelled(rows) for rows in by_rank]
    widest, (column, words, unit) = max(rows["label"].nunique() for rows in by_rank), _size(by_rank)
    figure, axes = wrapped(len(by_rank), 2 if widest <= 4 else 1, 3.0)
    for ax, rows in zip(axes, by_rank, strict=True):
        cells = _cells(rows)
        subjects = rows["subject"].unique()
        shifts = dict(zip(subjects, np.linspace(-0.2, 0.2, len(subjects) + 2)[1:-1], strict=True))
        places = {some["label"].iloc[0]: k for k, (_, some) in enumerate(cells)}
        rows = rows.assign(x=rows["label"].map(places) + rows["subject"].map(shifts)).sort_values(
            "x"
        )
        for _, own in rows.groupby(["subject", "tag_hz"]):
            ax.plot(own["x"], own[column], color=GREY, lw=0.4, alpha=0.5)
        is_found = significant(rows["p_adjusted"])
        for marks, label, face in ((is_found, "detected", BLUE), (~is_found, "not detected", "w")):
            if marks.any():
                ax.plot(
                    rows["x"][marks],
                    rows[column][marks],
                    "o",
                    color=BLUE,
                    mfc=face,
                    ms=4,
                    label=label,
                )
        values = [some[column] for _, some in cells]
        means, errors = [v.mean() for v in values], np.nan_to_num([v.sem() for v in values])
        ax.errorbar(
            np.arange(len(cells)) + 0.3, means, errors, fmt="s", color="k", ms=4, label="mean ± SEM"
        )
        ax.axhline(0, color=GREY, lw=0.5)
        is_crowded = sum(len(name) for name in places) > 100 or len(cells) > 14
        labels = [label.replace("\n", ", ") if is_crowded else label for label, _ in cells]
        ax.set_xticks(range(len(cells)), labels, rotation=90 * is_crowded)
        ax.set_xlim(-0.6, len(cells) - 0.4)
    figure.supylabel(f"Summed {words} ({unit})")
    legend_above(figure, axes)
    caption = (
        "Each subject's sum over the harmonics in `tag_harmonics`. A filled dot has p < 0.05 after "
        "the correction across channels. Lines join one person's sums of one tag."
    ) + " Subtracting the noise understates a response, a weak one most." * (column == "sum_uv")
    return ReportFigure("tag_sums", f"Summed responses at {channel}", caption, figure)


def _maps(by_rank: list[pd.DataFrame], cap: Any) -> ReportFigure:
    groups = [_cells(rows)[:MOST_PANELS] for rows in by_rank]
    column, words, unit = _size(by_rank)
    figure, axes = map_groups(len(groups), max(map(len, groups)))
    figure.set_figheight(1.1 * figure.get_figheight())  # the titles have two lines
    for own, cells in zip(axes, groups, strict=True):
        for spare in own[len(cells) :]:
            spare.remove()
        means = [
            {str(k): v for k, v in some.groupby("channel")[column].mean().items()}
            for _, some in cells
        ]
        draw_maps(own[: len(cells)], cap, means, unit)
        for ax, (label, _) in zip(own, cells, strict=False):
            ax.set_title(label)
    caption = (
        f"The mean over subjects of the {words}, summed over harmonics. Each colour bar "
        f"serves the maps beside it, {MOST_PANELS} at most."
    )
    return ReportFigure("tag_maps", "Summed responses on the scalp", caption, figure)

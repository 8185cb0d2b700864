"""The entropy paper's figures of recordings, and the sham control."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from evokelet.core.labels import shown_channel
from evokelet.papers.entropy.reaction import mean_ignoring_gaps
from evokelet.report.figures import maps
from evokelet.report.figures.canvas import (
    BLUE,
    COLOURS,
    GREY,
    RED,
    FigureInputs,
    ReportFigure,
    legend_above,
    milliseconds,
    panels,
    wrapped,
)
from evokelet.signal.entropy import LEVELS, RHYTHMS, SFREQ_HZ, band_labels

MOST_SUBJECTS = 40
BANDS = [f"{name} ({hz} Hz)" for name, hz in zip(RHYTHMS, band_labels(LEVELS), strict=False)]


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield Figs. 3 to 6 for the first condition of single stimuli, and each subject's times."""
    if "reaction_times" in m.frames:
        name = m.frames["reaction_times"]["condition"].iloc[0]
        channels = list(m.rows("reaction_times", condition=name)["channel"].unique())
        yield _states(m, shown_channel(channels))
        yield _course(m, name, m.singled_out(channels))
        cap = maps.cap_of(m)
        yield _band_maps(m, name, cap) if cap else _electrodes(m, name, channels)
        yield _curves(m, name, m.singled_out(channels)[:6])
        yield _times(m, name, shown_channel(channels))


def _states(m: FigureInputs, channel: str) -> ReportFigure:
    rows = m.rows("energy_spectra", channel=channel, levels=7)
    cells, had = m.study.cells, rows["condition"].unique()
    names = list({cells[name].base: name for name in reversed(had)}.values())  # one visit each
    names.sort(key=list(had).index)
    figure, axes = panels(len(names), 2, 0.4 + 2.1 * len(names), width_ratios=[3, 2])
    for (left, right), name in zip(axes, names, strict=True):
        found = ((s, m.result_of("entropy", s).array(f"eeg/{name}/{channel}")) for s in m.averages)
        subject, x = next((s, x) for s, x in found if x is not None)
        left.plot(milliseconds(x, SFREQ_HZ) / 1000, x - x.mean(), lw=0.5)
        left.set(title=f"{name}, {subject.subject}", xlabel="Time (s)", ylabel="Amplitude (µV)")
        shares = (
            rows[rows["condition"] == name]
            .groupby("band", sort=False)["share"]
            .agg(["mean", "sem", "count"])
        )
        right.barh(band_labels(7), shares["mean"], xerr=shares["sem"].fillna(0))
        right.set(
            title=f"{name}, n = {shares['count'].max()}",
            xlabel="Share of the energy",
            ylabel="Band (Hz)",
        )
    caption = (
        "One subject's EEG, and the seven-level spectrum of the whole recordings (mean ± SEM)."
    )
    return ReportFigure(
        "entropy_states", f"Rest and task at {channel} (entropy Fig. 3)", caption, figure
    )


def _course(m: FigureInputs, name: str, channels: list[str]) -> ReportFigure:
    figure, axes = wrapped(len(channels), 3, 2.3, sharey=True)
    for ax, channel in zip(axes, channels, strict=True):
        rows = m.rows("energy_course", condition=name, channel=channel)
        means = rows.groupby("time_ms")[list(RHYTHMS[:LEVELS])].mean()
        for band, label, marker in zip(means, BANDS, "vDos^", strict=True):
            ax.plot(means.index / 1000, means[band], marker=marker, ms=3, label=label)
        ax.axvline(0, color="k", lw=0.8)
        ax.set_title(channel)
    figure.supxlabel("Time from the stimulus (s)")
    figure.supylabel("Share of the energy")
    legend_above(figure, axes, ncols=len(BANDS))
    caption = f"Each band's share in 500 ms windows of {name}, as a mean over trials and subjects."
    return ReportFigure(
        "entropy_course",
        "Energy before and after the stimulus (entropy Fig. 4)",
        caption + m.pooled,
        figure,
    )


def _electrodes(m: FigureInputs, name: str, channels: list[str]) -> ReportFigure:
    rows = m.rows("energy_spectra", condition=name, period="first 500 ms")
    figure, ((ax,),) = panels(1, 1, 3.2)
    for k, (band, label) in enumerate(zip(RHYTHMS, BANDS, strict=False)):
        shares = (
            rows[rows["band"] == band]
            .groupby("channel")["share"]
            .agg(["mean", "sem"])
            .loc[channels]
        )
        x = np.arange(len(channels)) + 0.16 * (k - 2)
        ax.bar(
            x,
            shares["mean"],
            0.16,
            yerr=shares["sem"].fillna(0),
            color=COLOURS[k],
            label=label,
            error_kw={"lw": 0.8},
        )
    ax.set(
        xticks=range(len(channels)),
        xticklabels=channels,
        xlabel="Channel",
        ylabel="Share of the energy",
    )
    if len(channels) > 16:
        ax.tick_params(axis="x", rotation=90, labelsize=min(9, 550 / len(channels)))
    legend_above(figure, [ax], ncols=len(BANDS))
    caption = "The first 500 ms after the stimulus; mean ± SEM over subjects."
    return ReportFigure(
        "entropy_electrodes", "Spectra by electrode (entropy Fig. 5)", caption + m.pooled, figure
    )


def _band_maps(m: FigureInputs, name: str, cap: Any) -> ReportFigure:
    rows = m.rows("energy_spectra", condition=name, period="first 500 ms")
    shares: Any = rows.groupby(["band", "channel"])["share"].mean()
    figure, (axes,) = maps.map_groups(1, len(BANDS))
    for ax, label in zip(axes, BANDS, strict=True):
        ax.set_title(label, fontsize=9)
    maps.draw_maps(axes, cap, [shares[band].to_dict() for band in RHYTHMS[: len(BANDS)]], "Share")
    caption = (
        f"Each band's share of the energy in the first 500 ms of {name}, as a mean over subjects, "
        "nose up."
    )
    return ReportFigure(
        "entropy_electrodes", "Spectra by electrode (entropy Fig. 5)", caption + m.pooled, figure
    )


def _curves(m: FigureInputs, name: str, channels: list[str]) -> ReportFigure:
    figure, axes = panels(2, len(channels), 4.8, sharex=True, sharey="row")
    for column, channel in zip(axes.T, channels, strict=True):
        for ax, measure, sign in zip(column, ("we", "rwe"), (-1, 1), strict=True):
            for form, style in (("sliding", "-"), ("segments", "o")):
                found = (
                    result.array(f"{measure}/{form}/{name}/{channel}")
                    for result in m.results["entropy"]
                )
                _mean_curves(
                    ax, [curves for curves in found if curves is not None], sign, form, style
                )
            ax.axvline(0, color="k", lw=0.8)
        column[0].set_title(channel)
    axes[0, 0].set_ylabel("WE (nat)")
    axes[1, 0].set_ylabel("RWE (nat)")
    figure.supxlabel("Time from the stimulus (s)")
    legend_above(figure, axes.flat)
    caption = (
        "Means over trials and subjects. Every curve has a lowest and a highest point; one that is "
        "tied to the stimulus stands out from the course of the shams, which are placed in rest."
    )
    return ReportFigure(
        "entropy_curves", "Entropy round the stimulus (entropy Fig. 6)", caption + m.pooled, figure
    )


def _mean_curves(ax: Any, subjects: list[Any], sign: int, form: str, style: str) -> None:
    seconds = subjects[0][0] / 1000
    real = sign * mean_ignoring_gaps(np.array([curves[1] for curves in subjects]))
    ax.plot(seconds, real, style, ms=3, color=BLUE if form == "sliding" else RED, label=form)
    if form == "sliding" and (shams := [curves[2] for curves in subjects if len(curves) > 2]):
        ax.plot(
            seconds,
            sign * mean_ignoring_gaps(np.array(shams)),
            "--",
            color=GREY,
            label="shams, sliding",
        )


def _times(m: FigureInputs, name: str, channel: str) -> ReportFigure:
    fixed = {"condition": name, "channel": channel, "form": "sliding"}
    everyone = m.rows("reaction_times", **fixed).set_index("subject")
    rows = everyone.head(MOST_SUBJECTS)
    figure, axes = panels(1, 2, 1.5 + 0.25 * len(rows), sharey=True)
    y = np.arange(len(rows))
    for ax, measure in zip(axes[0], ("we", "rwe"), strict=True):
        ax.axvspan(300, 600, color="#E69F00", alpha=0.2, lw=0, label="published range")
        ax.hlines(y, rows[f"t_{measure}_low_ms"], rows[f"t_{measure}_high_ms"], color=BLUE, lw=1)
        ax.plot(rows[f"t_{measure}_ms"], y, "o", color=BLUE, label="stimuli, with 95% interval")
        if "sham_control" in m.frames:
            shams = m.rows("sham_control", **fixed).set_index("subject").reindex(rows.index)
            ax.plot(shams[f"t_{measure}_ms"], y + 0.25, "x", color="k", label="shams in rest")
        ax.set(
            xlabel=f"t_{measure.upper()} (ms)", yticks=y, yticklabels=rows.index, xlim=(-20, None)
        )
    axes[0, 0].set(ylabel="Subject", ylim=(len(rows) - 0.4, -0.6))
    legend_above(figure, axes[0])
    caption = (
        "From each subject's trial-mean sliding curve. Shams give a time too, since an extremum "
        "always exists."
    )
    if len(rows) < len(everyone):
        caption += f" These are the first {len(rows)} subjects; `reaction_times` has all."
    return ReportFigure(
        "reaction_times", f"Reaction times at {channel}, and their sham control", caption, figure
    )

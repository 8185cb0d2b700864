"""What is predicted of sequences that the fit has not seen."""

from collections.abc import Iterator

import numpy as np

from evokelet.analyses.prediction.findings import shuffled
from evokelet.analyses.prediction.settings import MODELS
from evokelet.core.wording import span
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
from evokelet.report.text.findings import at_one_channel
from evokelet.stats.select import only

MOST_SUBJECTS = 5


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield the shares, and some subjects' responses with what they predict."""
    if "prediction" in m.frames:
        yield _shares(m)
        yield _examples(m)


def _shares(m: FigureInputs) -> ReportFigure:
    channel, rows = at_one_channel(m.frames["prediction"])
    names = list(rows["condition"].unique())
    figure, axes = wrapped(len(names), 2, 3.2)
    for ax, name in zip(axes, names, strict=True):
        some = only(rows, condition=name)
        has_shares = bool(some["share"].count())
        column = "share" if has_shares else "r2"
        some = some.assign(own=some[column], shuffled=shuffled(some, column))
        people = some.groupby("subject", sort=False)
        for k, (subject, own) in enumerate(people):
            style = {"color": COLOURS[k], "label": subject} if len(people) <= len(COLOURS) else {}
            values = own.set_index("model").reindex(MODELS)
            ax.plot(range(1, 4), values["own"], "o-", ms=4, **style or {"color": BLUE, "lw": 0.5})
            ax.plot(0, values["shuffled"].iloc[1], "o", ms=4, color=style.get("color", GREY))
        for level in (0, 1)[: 1 + has_shares]:
            ax.axhline(level, color=GREY, lw=0.7, ls="--")
        ax.set_xticks(
            range(4), ["shuffled\nsequences", *(x.replace(" and", "\nand") for x in MODELS)]
        )
        label = "Share of the repeatable response" if has_shares else "r² of left-out sequences"
        ax.set(title=f"{name} at {channel}", ylabel=label, xlim=(-0.4, 3.4))
    legend_above(figure, axes)
    caption = (
        "How much of each subject's response to sequences that were left out of the fit is "
        "predicted by adding a response for each stimulus: the same for all, one for each marker, "
        "or one for each marker and interval before the stimulus. The last is no longer a strict "
        "sum. The control fits the second with another sequence's stimuli."
    )
    title = "Predicting new sequences from single stimuli"
    return ReportFigure("prediction", title, caption, figure, is_featured=True)


def _examples(m: FigureInputs) -> ReportFigure:
    channel, rows = at_one_channel(m.frames["prediction"])
    name = rows["condition"].iloc[0]
    having = set(only(rows, condition=name)["subject"])
    people = [one for one in m.averages if one.subject in having][:MOST_SUBJECTS]
    height = 0.9 + 1.35 * len(people)
    figure, axes = panels(len(people), 2, height, width_ratios=(1, 3), sharex="col", sharey="row")
    for (left, right), subject in zip(axes, people, strict=True):
        result, k = m.result_of("prediction", subject), subject.channels.index(channel)
        (shown,) = (row for row in result.rows("shown") if row["condition"] == name)
        responses, example = (
            result.array(f"{key}/{name}")[:, k] for key in ("responses", "example")
        )
        colours = np.resize(COLOURS[2:], len(responses))
        for x, label, colour in zip(responses, shown["labels"], colours, strict=True):
            left.plot(
                milliseconds(x, shown["sfreq_hz"]), x, color=colour, label=f"stimulus: {label}"
            )
        times = milliseconds(example, shown["sfreq_hz"])
        right.plot(times, example[0], color=BLUE, label="measured")
        right.plot(times, example[1], color=RED, label="predicted")
        left.set_ylabel(f"{subject.subject} (µV)")
    axes[-1, 0].set_xlabel("Time from the stimulus (ms)")
    axes[-1, 1].set_xlabel("Time in the sequence (ms)")
    legend_above(figure, axes.flat)
    caption = (
        f"{name} at {channel}, in {span(m.study.band_hz)}. Left: the response to one stimulus, by "
        "marker. Right: the average of the first sequence that each subject saw, and its "
        "prediction, by marker and interval, from their other sequences."
    )
    return ReportFigure(
        "prediction_traces", "Single-stimulus responses and their sums", caption, figure
    )

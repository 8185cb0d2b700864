"""What every figure shares: the style, the inputs, and saving as PNG and PDF."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from PIL import Image

from evokelet.core.arrays import Floats, Frames
from evokelet.core.evoked import Evokeds
from evokelet.core.labels import same_channel, shown_channel, singled_out
from evokelet.core.result import Result
from evokelet.report.groups import Between, group_names, varying
from evokelet.stats.select import only
from evokelet.study.settings import Study

# Okabe and Ito's colours, which stay distinct with the common kinds of colour blindness.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999"]
BLUE, RED, GREEN = COLOURS[:3]
GREY = "#777777"
WIDTH = 9.0

STYLE: Any = {
    "axes.prop_cycle": f"cycler(color={COLOURS})",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "font.size": 9.5,
    "figure.labelsize": 9.5,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.2,
    "pdf.fonttype": 42,
    "text.parse_math": False,  # a subject or condition named $x$ is text
}


@dataclass(frozen=True)
class ReportFigure:
    """A figure, with the name of its files and the words that go with it.

    The first that is featured stands on the run's front page too.
    """

    name: str
    title: str
    caption: str
    figure: Figure
    is_featured: bool = False


@dataclass(frozen=True)
class FigureInputs:
    """What a study's figures are drawn from. `results` are by rule, in the order of `averages`."""

    study: Study
    frames: Frames
    averages: Sequence[Evokeds]
    results: Mapping[str, Sequence[Result]]
    between: Between = field(default_factory=dict)

    @cached_property
    def groups(self) -> dict[str, list[Evokeds]]:
        """The subjects of each group, by its name. A study's only group has an empty name."""
        names = group_names(self.between, (one.subject for one in self.averages))
        return {
            name: [one for one in self.averages if names.get(one.subject, "") == name]
            for name in sorted(set(names.values())) or [""]
        }

    @property
    def pooled(self) -> str:
        """A sentence for the caption of a mean over all subjects, if they are of several groups."""
        return " The groups are pooled." if varying(self.between) else ""

    @cached_property
    def recorded(self) -> list[str]:
        """The channels that any subject has, less the derived ones."""
        return list(
            dict.fromkeys(c for s in self.averages for c in s.channels if c not in s.derived)
        )

    def singled_out(self, channels: Iterable[str]) -> list[str]:
        """Return the channels that get a panel. The primary outcome's is always among them."""
        names, primary = list(channels), self.study.design.primary
        chosen = singled_out(names, set(names) - set(self.recorded))
        planned = [c for c in names if primary and same_channel(c, primary.channel or "")]
        return [*(c for c in planned if c not in chosen), *chosen]

    def rows(self, table: str, **fixed: Any) -> pd.DataFrame:
        """Return the rows of a table with these values."""
        return only(self.frames[table], **fixed)

    def result_of(self, rule: str, subject: Evokeds) -> Result:
        """Return a subject's result of a rule."""
        return self.results[rule][self.averages.index(subject)]

    def example(self, *conditions: str) -> tuple[Evokeds, int] | None:
        """Return the first subject with these conditions, and which channel of theirs to show."""
        for subject in self.averages:
            if set(conditions) <= set(subject.lengths_s):
                return subject, subject.channels.index(shown_channel(subject.channels))
        return None


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, Any]:
    """Return a figure of the usual width, and its axes as rows × columns."""
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def wrapped(count: int, most: int, row_height: float, **options: Any) -> tuple[Figure, list[Any]]:
    """Return a figure with `count` axes, at most `most` to a row."""
    rows = math.ceil(count / most)
    figure, axes = panels(rows, math.ceil(count / rows), 0.6 + rows * row_height, **options)
    for spare in axes.flat[count:]:
        spare.remove()
    return figure, list(axes.flat[:count])


def legend_above(figure: Figure, axes: Iterable[Any], **options: Any) -> None:
    """Put one legend over the figure, with each label of these axes once."""
    found = {
        label: h for ax in axes for h, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    if found:
        rows = math.ceil(len(found) / min(8, max(1, 110 // (7 + max(map(len, found))))))
        options = {
            "loc": "outside upper center",
            "ncols": math.ceil(len(found) / rows),
            **options,
        }
        figure.legend(list(found.values()), list(found), **options)


def colours_for(names: Iterable[str]) -> dict[str, Any]:
    """Give each name a colour. Beyond the usual eight, the colours run along a scale."""
    distinct = list(dict.fromkeys(names))
    if len(distinct) <= len(COLOURS):
        return dict(zip(distinct, COLOURS, strict=False))
    shades = colormaps["turbo"](np.linspace(0.03, 0.97, len(distinct)))
    return dict(zip(distinct, map(tuple, shades), strict=True))


def shortened(text: str, most: int) -> str:
    """Cut out the middle of a long name, since its end often tells the eye or the subject."""
    head = (most - 1) // 3
    return text if len(text) <= most else f"{text[:head]}…{text[head + 1 - most :]}"


def plain_log(axis: Any, subs: tuple[float, ...] = (1, 2, 5)) -> None:
    """Label a logarithmic axis with plain numbers."""
    axis.set_major_locator(LogLocator(subs=subs))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def milliseconds(x: Floats, sfreq_hz: float) -> Floats:
    """Return the times of the last axis's samples."""
    return np.asarray(1000 * np.arange(x.shape[-1]) / sfreq_hz)


def thinned(x: Floats, most: int = 500) -> Floats:
    """Average neighbouring samples of the last axis, where there are more than can be seen."""
    step = max(1, x.shape[-1] // most)
    return np.asarray(
        x[..., : x.shape[-1] // step * step].reshape(*x.shape[:-1], -1, step).mean(-1)
    )


def save(drawn: ReportFigure, folder: Path) -> None:
    """Write the PNG for pages and the PDF for manuscripts."""
    figure = drawn.figure
    figure.set_dpi(130)
    # Laying out costs as much as drawing, so it is done once for both files.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    _write_png(figure, folder / f"{drawn.name}.png")
    figure.savefig(folder / f"{drawn.name}.pdf", dpi=200, metadata={"CreationDate": None})


def _write_png(figure: Figure, path: Path) -> None:
    """Write 256 colours, which take a third of the room in a page that holds all its figures."""
    canvas: Any = FigureCanvasAgg(figure)
    pixels, size = canvas.print_to_buffer()
    image = Image.frombytes("RGBA", size, pixels).convert("RGB")
    image = image.quantize(method=Image.Quantize.FASTOCTREE)
    palette = np.reshape(image.getpalette() or [], (-1, 3))
    palette[palette.min(axis=1) >= 250] = 255  # the paper's white was averaged with what is near it
    image.putpalette(palette.ravel().tolist())
    image.save(path, dpi=(figure.dpi, figure.dpi))

"""Each subject's two replicate averages, drawn over each other as vision clinics draw them."""

from collections.abc import Iterator

from evokelet.analyses.measures.reading import read_peaks
from evokelet.analyses.measures.steps import MeasureResponses
from evokelet.publish.canvas import BLUE, GREY, RED, Drawing, Material, legend_above, thinned
from evokelet.publish.traces import page_of, pages
from evokelet.stats.select import only
from evokelet.stored import Averages, shown_channel

LAST_MS = 300


def draw(m: Material) -> Iterator[Drawing]:
    """Yield a page for every few subjects, at one channel."""
    peaks, cells = read_peaks(m.frames), list[tuple[Averages, str]]()
    for subject in m.averages:
        names = only(peaks, subject=subject.subject)["condition"].unique()
        cells += [(subject, name) for name in names if name in m.study.conditions]
    for number, page, columns in pages(cells):
        figure, axes = page_of(len(page), columns)
        for ax, (subject, name) in zip(axes, page, strict=True):
            channel, part = shown_channel(subject.channels), m.part_of(MeasureResponses, subject)
            k, times = subject.channels.index(channel), 1000 * subject.course(name)[0]
            own = only(peaks, subject=subject.subject, condition=name, channel=channel)
            shown = times <= max([LAST_MS, *own["latency_ms"].dropna() + 50])
            lines = {"all epochs": (part.array(f"trace/{name}")[k], "k")}
            if (both := part.array(f"replicates/{name}")) is not None:
                lines = {"replicate 1": (both[k, 0], BLUE), "replicate 2": (both[k, 1], RED)}
            for label, (x, colour) in lines.items():
                ax.plot(thinned(times[shown]), thinned(x[shown]), color=colour, lw=0.9, label=label)
            for peak in own[~own["absent"]].to_dict("records"):
                style = {
                    "marker": "D" if peak["corrected"] else "o",
                    "color": "k",
                    "ms": 3,
                    "ls": "",
                }
                label = "a reader's peak" if peak["corrected"] else "peak of all epochs"
                ax.plot(peak["latency_ms"], peak["amplitude_uv"], label=label, **style)
            ax.axvline(0, color=GREY, lw=0.5)
            ax.set_title(
                f"{subject.subject[:12]}, {name[:18]}, {channel[:6]}", fontsize=9, pad=2, y=1
            )
        for subject in dict.fromkeys(subject for subject, _ in page):  # one scale for both eyes
            mine = [ax for ax, cell in zip(axes, page, strict=True) if cell[0] is subject]
            limits = [end for ax in mine for end in ax.get_ylim()]
            for ax in mine:
                ax.set_ylim(min(limits), max(limits))
        legend_above(figure, axes, loc="upper center")
        who = " to ".join(dict.fromkeys([page[0][0].subject, page[-1][0].subject]))
        caption = (
            "Two averages of alternate epochs, positive upwards. A wave is to be trusted where "
            "they agree. This is not for diagnosis."
        )
        yield Drawing(f"traces_replicates_{number:02d}", f"Replicates of {who}", caption, figure)

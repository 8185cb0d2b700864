"""The analysis's declaration."""

from collections.abc import Iterator

from evokelet.analyses.declaration import Analysis, Problem, Step
from evokelet.analyses.waveforms.settings import Waveforms
from evokelet.analyses.waveforms.tables import WAVE_CLUSTERS, WAVE_EFFECTS
from evokelet.core.arrays import Frames
from evokelet.core.errors import did_you_mean
from evokelet.stats.cluster_columns import NEIGHBOURS, REACH_M, resampling_text
from evokelet.study.checks import unknown_channels
from evokelet.study.settings import Study


class WaveformAnalysis(Analysis[Waveforms]):
    name = "waveforms"
    gives = "Cluster permutation tests of whole VEPs, over time and channels"
    settings = Waveforms
    steps = (Step("waveforms", (WAVE_EFFECTS, WAVE_CLUSTERS), "study"),)

    def problems(self, settings: Waveforms, study: Study) -> Iterator[Problem]:
        path = "analyses.waveforms"
        if not study.transient:
            yield path, "needs responses to single stimuli. Add such a condition, or remove it."
        yield from unknown_channels(f"{path}.channels", settings.channels, study)
        for name in (name for name in settings.conditions if name not in study.transient):
            hint = did_you_mean(name, study.transient)
            yield (
                f"{path}.conditions",
                f"has '{name}', which is no condition of single stimuli.{hint}",
            )
        if settings.window_ms and settings.window_ms[1] - settings.window_ms[0] < 5:
            yield f"{path}.window_ms", "must be a start and a later end in ms, such as [50, 300]."

    def was_done(self, frames: Frames) -> bool:
        return "wave_effects" in frames and bool(frames["wave_effects"]["p"].count())

    def methods(self, settings: Waveforms, study: Study, frames: Frames) -> Iterator[str]:
        prepared = [f"low-pass filtered at {settings.lowpass_hz or 0:g} Hz"] * bool(
            settings.lowpass_hz
        )
        if settings.baseline and study.averaging.before_s:
            prepared.append("taken from their mean before the stimulus")
        when = "from the stimulus on"
        if window := settings.window_ms:
            when = f"from {window[0]:g} to {window[1]:g} ms".replace("-", "−")
        yield (
            f"Averages were {''.join(f'{text}, ' for text in prepared)}{'and ' * bool(prepared)}"
            f"compared {when} by cluster permutation tests (MNE-Python), in the subjects who had "
            f"every cell. Samples whose F had p < {settings.threshold_p:g} were joined over time "
            f"and over each channel's {NEIGHBOURS} nearest neighbours within {100 * REACH_M:g} cm. "
            f"{resampling_text(settings.permutations)}"
        )


ANALYSIS = WaveformAnalysis()


def tested_cells(study: Study) -> tuple[str, ...]:
    """Return the cells to test, and the differences among them."""
    named = study.uses(Waveforms).conditions
    cells = [c for c in study.transient if study.cells[c].base in named] or study.transient
    return (*cells, *(k for k, terms in study.differences.items() if set(terms) <= set(cells)))

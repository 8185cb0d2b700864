"""The analysis's declaration."""

from collections.abc import Iterator

from evokelet.analyses.declaration import Analysis, Problem, Step
from evokelet.analyses.time_frequency.settings import STEP_MS, TimeFrequency, inside
from evokelet.analyses.time_frequency.tables import BAND_POWER, TF_CLUSTERS, TF_EFFECTS
from evokelet.core.arrays import Frames
from evokelet.core.errors import did_you_mean
from evokelet.core.wording import listed, span, spread
from evokelet.stats.cluster_columns import NEIGHBOURS, REACH_M, resampling_text
from evokelet.study.checks import unknown_channels
from evokelet.study.settings import Study

MOST_FREQUENCIES = 200


class TimeFrequencyAnalysis(Analysis[TimeFrequency]):
    name = "time_frequency"
    gives = "Total and induced power, and phase consistency, round single stimuli"
    settings = TimeFrequency
    steps = (
        Step("time_frequency", (BAND_POWER,), is_tested=True),
        Step(
            "tf_clusters",
            (TF_EFFECTS, TF_CLUSTERS),
            "study",
            needs=lambda study: study.uses(TimeFrequency).permutations,
        ),
    )

    def problems(self, settings: TimeFrequency, study: Study) -> Iterator[Problem]:
        path, hz = "analyses.time_frequency", settings.frequencies_hz
        single = [name for name in study.transient if not study.conditions[name].deconvolve]
        if not single:
            yield path, "needs single stimuli that are not deconvolved. Add some, or remove it."
        yield from unknown_channels(f"{path}.channels", settings.channels, study)
        for name in (name for name in settings.conditions if name not in single):
            hint = did_you_mean(name, single)
            yield f"{path}.conditions", f"has '{name}', which has no single stimuli.{hint}"
        if hz.size > MOST_FREQUENCIES:
            text = f"gives {hz.size:,} frequencies, and the most is {MOST_FREQUENCIES}. Raise it."
            yield f"{path}.step_hz", text
        (start, end), latest = settings.baseline, -settings.half_ms
        if end > latest + 1 or end - start < STEP_MS:
            yield (
                f"{path}.baseline_ms",
                f"must last {STEP_MS:g} ms or more, and end by {latest:.0f} ms: later, the longest "
                "wavelet reaches the response. Move it, or raise the lowest frequency.",
            )
        for name, window in settings.windows.items():
            is_covered = not settings.band_hz or all(
                settings.band_hz[0] <= one <= settings.band_hz[1] for one in window.hz
            )
            if not (is_covered and inside(hz, window.hz).any()):
                yield (
                    f"{path}.windows.{name}.hz",
                    f"is not covered by the wavelets, at {spread(hz)} Hz in steps of "
                    f"{settings.step_hz:g}. Widen `band_hz`, or lower `step_hz`.",
                )
            if window.ms[1] - window.ms[0] < STEP_MS:
                yield f"{path}.windows.{name}.ms", f"must last {STEP_MS:g} ms or more."

    def methods(self, settings: TimeFrequency, study: Study, frames: Frames) -> Iterator[str]:
        windows = [f"{k} ({span(w.hz)}, {_ms(w.ms)})" for k, w in settings.measured.items()]
        yield (
            f"Single trials were convolved with Morlet wavelets (MNE-Python) at "
            f"{spread(settings.frequencies_hz)} Hz, in steps of {settings.step_hz:g} Hz, of "
            f"{spread(settings.all_cycles)} cycles. Each was cut {settings.half_ms:.0f} ms wider "
            "at both ends, and had to pass rejection there too, which left "
            f"{spread(frames['band_power']['trials'], '.0f')} trials in a cell. Power was averaged "
            f"over trials and expressed in dB against {_ms(settings.baseline)}, with a "
            "second-order correction of the logarithm's bias in few trials. For induced power, "
            "the average was first taken out of each trial. Phase locking was measured as "
            "pairwise phase consistency, or PPC, whose expectation does not depend on the number "
            "of trials. Since it is skewed at random phases, only pairs across two interleaved "
            "halves counted in cluster tests, and where trials differed in number by over half. "
            f"The maps were averaged in {listed(windows)}."
        )
        if "tf_effects" in frames and frames["tf_effects"]["p"].count():
            yield (
                "The maps were compared from the stimulus on by cluster permutation tests, in the "
                f"subjects who had every cell. Points whose F had p < {settings.threshold_p:g} "
                f"were joined over time, frequency and each channel's {NEIGHBOURS} nearest "
                f"neighbours within {100 * REACH_M:g} cm. "
                f"{resampling_text(settings.permutations or 0)}"
            )


ANALYSIS = TimeFrequencyAnalysis()


def _ms(ends: tuple[float, float]) -> str:
    return f"{ends[0]:.0f} to {ends[1]:.0f} ms".replace("-", "−")

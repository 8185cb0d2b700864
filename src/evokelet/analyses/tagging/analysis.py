"""The analysis's declaration."""

from collections.abc import Iterable, Iterator

from evokelet.analyses.declaration import Analysis, Problem, Step
from evokelet.analyses.tagging import checks
from evokelet.analyses.tagging.series import series_of
from evokelet.analyses.tagging.settings import FIRST, LEVEL_HZ, Tagging
from evokelet.analyses.tagging.tables import APPARENT_LATENCY, TAG_HARMONICS, TAG_SUMS, TAGGING
from evokelet.core.arrays import Frames
from evokelet.core.wording import listed
from evokelet.study.settings import Study


class TaggingAnalysis(Analysis[Tagging]):
    name = "tagging"
    gives = "Tagged responses in fine spectra, their sums, and apparent latency"
    settings = Tagging
    steps = (
        Step("tagging", (TAGGING, APPARENT_LATENCY), is_tested=True),
        Step("tag_sums", (TAG_SUMS, TAG_HARMONICS), "study", is_tested=True),
    )

    def proposed(self, study: Study, is_complete: bool) -> str | None:
        has_tags = any(condition.tags_hz for condition in study.conditions.values())
        if not (has_tags or series_of(study.conditions)):
            return None
        lengths_s = (  # cutting to whole cycles costs up to one
            c.train_s - study.averaging.settle_s - 1 / min(c.all_tags_hz)
            for c in study.conditions.values()
            if c.train_s and c.all_tags_hz
        )
        far = int(LEVEL_HZ * min(lengths_s, default=60))
        if far >= Tagging.noise_bins[1]:
            return "{}"
        return f"{{noise_bins: [{1 if far < 6 else 2}, {max(far, 3)}]}}"

    def problems(self, settings: Tagging, study: Study) -> Iterable[Problem]:
        return checks.problems(settings, study)

    def warnings(self, settings: Tagging, study: Study) -> Iterable[str]:
        return checks.warnings(study)

    def methods(self, settings: Tagging, study: Study, frames: Frames) -> Iterator[str]:
        yield " ".join(_scoring(settings, study))
        if "apparent_latency" in frames and frames["apparent_latency"]["latency_ms"].count():
            yield (
                "Apparent latency was the least-squares slope of unwrapped phase, less the "
                "stimulus's own, against response frequency. It needed three rates with p < 0.05, "
                "and took in the others where they responded together, by Fisher's method."
            )


def _scoring(settings: Tagging, study: Study) -> Iterator[str]:
    names: dict[tuple[float, ...], dict[str, None]] = {}
    for cell in (cell for cell in study.cells.values() if cell.tags_hz):
        names.setdefault(cell.all_tags_hz, {})[cell.base] = None
    for own_hz, some in names.items():
        yield f"Stimuli repeated at {listed(f'{hz:g}' for hz in own_hz)} Hz in {listed(some)}."
    extremes = " the largest, the smallest and" * settings.drop_extremes
    yield (
        "All sequences were cut to whole cycles of the tags and averaged in time, without their "
        "artefacts, for one unwindowed amplitude spectrum. The noise at a term was that of bins "
        f"{settings.noise_bins[0]}–{settings.noise_bins[1]} on each side, less{extremes} any "
        "tagged bin. It gave the corrected amplitude, an SNR of amplitudes and z; p is from an F "
        "test of power against the nearest bins, with Holm's correction across channels."
    )
    yield (
        "Corrected amplitudes were summed over harmonics, without those of a faster tag, and so "
        "was power less that of the nearest bins, which noise does not bias."
    )
    for tag, harmonics in settings.harmonics.items():
        yield f"For {tag} Hz these were set to {listed(harmonics)}."
    tags_hz = {hz for condition in study.conditions.values() for hz in condition.all_tags_hz}
    if not all(map(settings.given_for, tags_hz)):
        yield (
            f"{'The other sums' if settings.harmonics else 'The sums'} ran up to the last harmonic "
            f"with z > {settings.choice_z:g} before three in a row without, in the average of all "
            f"subjects, conditions and {listed(settings.channels or ['channels'])}, or over the "
            f"first {FIRST} if there was none. A person's sum was tested on the harmonics chosen "
            "without them."
        )


ANALYSIS = TaggingAnalysis()

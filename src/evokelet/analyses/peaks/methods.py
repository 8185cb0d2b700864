"""What a methods section says of the peaks, as far as the data allowed each step."""

from collections.abc import Iterator

from evokelet.core.arrays import Frames
from evokelet.core.wording import BAND_PASS, listed, span
from evokelet.signal.peaks.settings import LATE_MS, RISE_MS, PeakSettings, main_of


def peak_methods(settings: PeakSettings, frames: Frames, is_wide: bool = False) -> Iterator[str]:
    """Yield the paragraphs on how peaks were measured and compared. `is_wide`: from replicates."""
    if "peaks" not in frames:
        return
    has_trials = frames["peaks"].groupby("subject")["mean_se_uv"].count() > 0
    has_trials &= not is_wide
    kinds = {"Epochs": False} if has_trials.any() else {}
    kinds |= {} if has_trials.all() else {"Ready-made averages": True}
    prepared = (_prepared(settings, *kind) for kind in kinds.items())
    yield " ".join([*prepared, *_found(settings, frames, is_wide)])
    if text := " ".join(_compared(frames)):
        yield text


def _prepared(settings: PeakSettings, kind: str, is_ready_made: bool) -> str:
    filtered, level = "were not filtered further", "with no baseline subtracted"
    if band_hz := settings.band_for(is_ready_made):
        filtered = (
            f"were band-pass filtered at {span(band_hz)} ({BAND_PASS}), and any mains noise locked "
            "to the stimulus was subtracted"
        )
    if settings.baseline_ms == "auto":
        time = "all the time" if is_ready_made else "the 50 ms"
        level = f"from the mean of {time} before the stimulus, or with none, of 10–20 ms after it"
    elif baseline_ms := settings.baseline_for(is_ready_made):
        level = "from the mean of {:g} to {:g} ms".format(*baseline_ms).replace("-", "−")
    return f"For peaks, {kind.lower()} {filtered}. Amplitudes were measured {level}."


def _found(settings: PeakSettings, frames: Frames, is_wide: bool) -> Iterator[str]:
    windows = listed(f"{name} {span(ms, 'ms')}" for name, ms in settings.windows.items())
    yield (
        f"Peaks were the most prominent local extrema in set windows ({windows}), in which mean "
        "amplitude and 50% area latency were taken too."
    )
    for one in (one for one in settings.components if one.is_broad):
        yield f"{one.name} was the deepest trough in its window, measured from the peak before it."
    if (main := settings.components[main_of(settings.components)]).late_ms:
        yield (
            f"{main.name} was taken up to {LATE_MS:g} ms past its window if it was more prominent "
            f"than any wave inside, by a factor that rose to two over {RISE_MS:g} ms. Its "
            "neighbours moved with it."
        )
    if is_wide and frames["peaks"]["p_peak"].count():
        yield (
            "Replicates were averaged. Where there were two or more, the noise in their "
            "differences gave standard errors, and a peak counted as absent if that noise could "
            "give one as prominent (p ≥ 0.05, by random rotations of their cosine components)."
        )
    if frames["peaks"]["amplitude_se_uv"].count() and not is_wide:
        yield f"Standard errors are from {settings.bootstrap} bootstrap samples."
    if frames["peaks"]["p_peak"].count() and not is_wide:
        yield (
            "A peak counted as absent if 5% of sign-flipped averages had one that stood as far out "
            "from its neighbouring troughs."
        )
    if settings.corrections:
        yield "A reader's corrections replaced the automatic peaks in the group statistics."


def _compared(frames: Frames) -> Iterator[str]:
    made = [frames[name] for name in ("tests", "effects") if name in frames]
    notes = " ".join({note for rows in made for note in rows.dropna(subset="p")["note"].dropna()})
    if not frames["peaks"]["present"].all():
        yield "Absent peaks gave the statistics their amplitudes, but no latencies."
    if "less what noise adds" in notes:
        yield (
            "In tests, such an amplitude was lowered by 3p² times the mean peak of the recording's "
            "own noise, with p its p-value against that noise."
        )
    if "at matched noise, which" in notes:
        yield (
            "Where groups, conditions or channels differed in noise, the cleaner averages were "
            "given more of their own residual noise before their peaks were compared."
        )

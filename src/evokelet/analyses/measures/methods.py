"""What a methods section says of the peaks."""

from collections.abc import Iterator

from evokelet.analyses.measures.settings import LATE_MS, Measures, main_of
from evokelet.publish.wording import BAND_PASS, listed, span


def peak_methods(settings: Measures) -> Iterator[str]:
    """Yield the paragraphs on how peaks were measured and compared."""
    yield " ".join(_preparation(settings))
    windows = listed(f"{name} {span(ms, 'ms')}" for name, ms in settings.windows.items())
    main = settings.components[main_of(settings.components)]
    late = (
        f" {main.name} was taken up to {LATE_MS:g} ms past its window if it was twice as prominent "
        "as any wave inside, and its neighbours moved with it."
    )
    yield (
        f"Peaks were the most prominent local extrema in set windows ({windows}), in that order."
        f"{late * bool(main.late_ms)} Mean amplitude and 50% area latency were taken in the same "
        "windows. Where there were single trials, standard errors came from "
        f"{settings.bootstrap} bootstrap samples, and a peak counted as absent if 5% of "
        "sign-flipped averages had one that stood as far out from its neighbouring troughs. All "
        "amplitudes entered the statistics, and latencies only where the peak was present. Where "
        "groups or conditions differed in noise, the cleaner averages were given more of their "
        "own residual noise before peak amplitudes and presence were compared."
    )


def _preparation(settings: Measures) -> Iterator[str]:
    if band_hz := settings.band_for(False):
        which = "signals" + ", other than ready-made averages," * (settings.band_hz == "auto")
        yield (
            f"For peaks, {which} were band-pass filtered at {span(band_hz)} ({BAND_PASS}), and any "
            "mains noise locked to the stimulus was subtracted."
        )
    else:
        yield "Peaks were measured with no further filter."
    if settings.baseline_ms == "auto":
        yield (
            "The baseline was the 50 ms before the stimulus; in a ready-made average, all its time "
            "before it; and where there was none, 10–20 ms after it."
        )
    elif baseline_ms := settings.baseline_for(False):
        start, stop = (f"{ms:g}".replace("-", "−") for ms in baseline_ms)
        yield f"The baseline ran from {start} to {stop} ms."
    else:
        yield "No baseline was subtracted."

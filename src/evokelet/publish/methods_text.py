"""A methods paragraph for each analysis, filled in from the settings that were used."""

from collections.abc import Iterable, Iterator

from evokelet.evoked.settings import Condition
from evokelet.study.settings import Study


def _listed(items: Iterable[object]) -> str:
    *most, last = map(str, items)
    return f"{', '.join(most)} and {last}" if most else last


def _span(ends: tuple[float, float], unit: str = "Hz") -> str:
    return f"{ends[0]:g}–{ends[1]:g} {unit}"


def _condition(name: str, condition: Condition) -> str:
    if condition.is_rest:
        return f"{name} (no stimuli)"
    rate = f"{condition.rate_hz:g} Hz, " if condition.rate_hz else ""
    kind = "deconvolved responses" if condition.deconvolve else "epochs"
    return f"{name} ({rate}{kind} of {condition.length_s:.3g} s)"


def paragraphs(study: Study, subjects: int) -> list[str]:
    """Return the methods, a paragraph each."""
    opening = [" ".join(_recordings(study, subjects))] if study.has_subjects else []
    return [*opening, *_analyses(study)]


def _recordings(study: Study, subjects: int) -> Iterator[str]:
    people = f"{subjects} subject{'s' * (subjects != 1)}"
    if cohort := study.simulate:
        yield (
            f"EEG of {people} was simulated at {cohort.sfreq_hz} Hz (seed {cohort.seed}) as a "
            f"response template on background rhythms at {cohort.background:g} times their set "
            "amplitudes."
        )
    else:
        yield f"EEG of {people} was analysed."
    conditions = _listed(_condition(*item) for item in study.conditions.items())
    yield f"The channels were {_listed(study.channels)}, and the conditions {conditions}."
    if study.reference:
        yield f"Signals were re-referenced ({_listed(study.reference)})."
    if study.highpass_hz:
        yield (
            "Drift was removed from continuous recordings by a zero-phase high-pass filter (a "
            "penalised spline with the response of a third-order Butterworth filter run both "
            f"ways; half amplitude at {study.highpass_hz:g} Hz)."
        )
    if study.notch_hz:
        yield f"Mains noise at {study.notch_hz:g} Hz and two harmonics was notched out."
    if study.marker_delay_ms:
        yield f"Markers were moved by {study.marker_delay_ms:+g} ms."
    averaging = study.averaging
    if study.steady:
        yield f"The first {averaging.settle_s:g} s of each steady-state train was skipped."
    if averaging.reject_uv:
        yield (
            f"Epochs whose 1–40 Hz copy exceeded {averaging.reject_uv:g} µV peak to peak were "
            "rejected."
        )
    which = f"The first {averaging.epochs}" if averaging.epochs else "All"
    yield f"{which} accepted epochs, one from each flash, were averaged."


def _analyses(study: Study) -> Iterator[str]:
    on = study.analyses
    prepared = (
        f"Averages were limited to {_span(study.band_hz)} and taken at {study.resample_hz:g} Hz."
    )
    if on.synthesis:
        model = on.synthesis.model
        yield (
            f"{prepared} Each SSVEP was regressed on copies of {on.synthesis.template}, one for "
            "each flash, with equal and fitted weights, zero and cyclic fill, and exact and "
            "truncated flash times. Another subject's VEP and band-limited noise were the "
            f"controls. The constructed signal is the fit with {model.weights} weights, "
            f"{model.fill} fill and {model.timing} timing."
        )
    if chains := on.chains:
        yield (
            f"{'' if on.synthesis else prepared} The {chains.extrema} of the squared "
            f"{chains.wavelet} transform were linked into chains (u = {chains.u:g}, v = "
            f"{chains.v:g}, {chains.priority} first, in a {chains.window}, at least "
            f"{chains.min_points} points) and typed with a tolerance of "
            f"{100 * chains.tolerance:g}% in frequency."
        ).strip()
    if on.synthesis or on.chains:
        yield (
            "Subjects were split by k-means (k = 2) on standardised features, with at least a "
            "sixth of them, and three, in each cluster. Each split was "
            f"compared with {study.clustering.resamples} one-group simulations and as many "
            "bootstrap refits, and the test's power was found by planting two groups."
        )
    if (measures := on.measures) and study.transient:
        windows = _listed(f"{name} {_span(ends, 'ms')}" for name, ends in measures.windows.items())
        yield (
            f"Peaks were the largest local extrema of a {_span(measures.band_hz)} copy in set "
            f"windows ({windows}), with standard errors from {measures.bootstrap} bootstrap "
            "samples. A peak that sign-flipped averages reached in 5% of cases counted as absent."
        )
    if measures and study.steady:
        yield (
            f"Up to {measures.harmonics} harmonics were measured in non-overlapping, unwindowed "
            f"segments of about {measures.segment_s:g} s at the rate that the markers or time "
            "stamps gave, and tested by T²circ. Their SNR is the power in windows of up to "
            f"{measures.snr_window_s:g} s over that in up to {measures.neighbours} bins a side."
        )
    if elements := on.elements:
        yield (
            f"For the elements, averages were limited to {_span(elements.band_hz)} at "
            f"{elements.sfreq_hz:g} Hz. The plane ({_listed(elements.wavelets)}) was cut at its "
            "minima into a region for each chain of maxima, and each region's inverse is one "
            f"element. Steady-state maxima were counted in {_span(elements.count_band_hz)}."
        )
    if entropy := on.entropy:
        background = f"{entropy.rest}, where a subject had it, or else " if entropy.rest else ""
        yield (
            "Wavelet entropy (WE) and relative wavelet entropy (RWE) came from five levels of db5 "
            f"at 160 Hz, in separate and in sliding 500 ms windows from {entropy.before_s:g} s "
            f"before each stimulus to {entropy.after_s:g} s after it. The background was "
            f"{background}the time before the stimuli. Reaction times are the lowest WE and "
            f"highest RWE within {entropy.search_s:g} s."
        )
    if on.entropy_models:
        yield f"The autoregressive model experiment was repeated {on.entropy_models.repeats} times."
    if pairs := on.resolution:
        yield (
            f"Sinusoids of {len(pairs.frequencies_hz) or 20} frequencies and "
            f"{len(pairs.amplitudes)} amplitudes, sampled at {pairs.sfreq_hz:g} Hz, were compared "
            f"in pairs with the Morlet (ω0 = {pairs.omega0:g}) and WAVE wavelets. A pair is "
            f"resolved if the {pairs.scalogram} of its two scalograms has a minimum between their "
            "peaks."
        )
    if study.has_subjects:
        yield (
            "Group tests are rank tests, exact or by permutation in small samples, with Holm's "
            "correction within each family and α = 0.05."
        )

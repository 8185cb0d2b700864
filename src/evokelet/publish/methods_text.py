"""The methods text, filled in from the settings that were used."""

from collections.abc import Iterable, Iterator

from evokelet.evoked.settings import Condition
from evokelet.publish.wording import listed
from evokelet.study.settings import Study


def _condition(name: str, condition: Condition) -> str:
    if condition.is_rest:
        return f"{name} (no stimuli)"
    rate = f"{condition.rate_hz:g} Hz, " if condition.rate_hz else ""
    kind = "deconvolved responses" if condition.deconvolve else "epochs"
    return f"{name} ({rate}{kind} of {condition.length_s:.3g} s)"


def paragraphs(study: Study, subjects: int, analyses: Iterable[str]) -> list[str]:
    """Return the methods, a paragraph each, with those of the analyses in their place."""
    if not study.has_subjects:
        return list(analyses)
    closing = (
        "Group tests are rank tests, exact or by permutation in small samples, with Holm's "
        "correction within each family and α = 0.05."
    )
    return [" ".join(_recordings(study, subjects)), *analyses, closing]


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
    conditions = listed(_condition(*item) for item in study.conditions.items())
    yield f"The channels were {listed(study.all_channels)}, and the conditions {conditions}."
    if study.design.within or study.design.between:
        kinds = (("within", study.design.within), ("between", study.design.between))
        factors = [f"{listed(names)} {kind} subjects" for kind, names in kinds if names]
        yield f"The factors were {', and '.join(factors)}."
    for name, parts in study.derived.items():
        if isinstance(parts, dict):
            yield f"{name} is the sum of {listed(f'{w:g} × {c}' for c, w in parts.items())}."
        else:
            yield f"{name} is the mean of {listed(parts)}."
    for name, (one, other) in study.differences.items():
        yield f"{name} is {one} minus {other}."
    if study.reference:
        yield f"Signals were re-referenced ({listed(study.reference)})."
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
    if averaging.before_s and study.transient:
        yield f"Epochs of single stimuli began up to {averaging.before_s:g} s before them."
    which = f"The first {averaging.epochs}" if averaging.epochs else "All"
    yield f"{which} accepted epochs, one from each flash, were averaged."

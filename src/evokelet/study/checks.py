"""Checks of settings against each other, and the defaults that depend on other settings."""

import re
from collections.abc import Iterator
from dataclasses import fields, replace
from itertools import combinations

from evokelet.errors import InputError, did_you_mean
from evokelet.evoked.settings import Condition
from evokelet.recordings.labels import same_channel
from evokelet.recordings.text import check_encoding
from evokelet.recordings.units import check_unit
from evokelet.study.settings import Study
from evokelet.wavelets.settings import MAX_PLANE

NEED_NO_SUBJECTS = ("resolution", "entropy_models")
_EEGMMIDB_URL = r"https?://.+/files/eegmmidb/1\.0\.0/?"  # MNE's fetcher takes no other


def completed(study: Study) -> Study:
    """Fill in the template, the rest condition and the simulator's flashes, where not given."""
    analyses = study.analyses
    if analyses.synthesis and not analyses.synthesis.template and len(study.transient) == 1:
        analyses = replace(
            analyses, synthesis=replace(analyses.synthesis, template=study.transient[0])
        )
    if analyses.entropy and not analyses.entropy.rest and study.rests:
        analyses = replace(analyses, entropy=replace(analyses.entropy, rest=study.rests[0]))
    simulate = study.simulate
    if simulate and not simulate.flashes:
        simulate = replace(simulate, flashes=study.averaging.epochs or 100)
    return replace(study, analyses=analyses, simulate=simulate)


def is_study_name(name: str) -> bool:
    """Tell whether a name can be that of a study's folder among the results."""
    is_taken = name.casefold() in ("reference", "index.html", "claims.tsv")
    return bool(re.fullmatch(r"\w[\w .-]*", name)) and not is_taken


def problems(name: str, study: Study) -> Iterator[str]:
    """Yield a sentence for each contradiction or gap in a study's settings."""
    where = f"studies.{name}"
    if not is_study_name(name):
        yield f"`{where}` cannot name a results folder. Use another name, of letters and digits."
    found = [*_sources(study), *_analyses(study), *_references(study)]
    for key, condition in study.conditions.items():
        found += [(f"conditions.{key}", text) for text in _condition(condition, study)]
    for path, text in found:
        yield f"`{where}.{path}` {text}"


def warnings(study: Study) -> Iterator[str]:
    """Yield a sentence for each setting that is allowed but probably not meant."""
    low, high = study.band_hz
    for name in study.steady if study.analyses.synthesis or study.analyses.chains else []:
        if not low <= (rate_hz := study.conditions[name].rate_hz or 0) <= high:
            yield (
                f"The rate of '{name}', {rate_hz:g} Hz, is outside `band_hz` ({low:g}–{high:g} "
                "Hz), so its regression and chains see only noise. Widen the band."
            )


def _sources(study: Study) -> Iterator[tuple[str, str]]:
    given = [key for key in ("recordings", "simulate", "eegmmidb") if getattr(study, key)]
    on = [field.name for field in fields(study.analyses) if getattr(study.analyses, field.name)]
    if len(given) > 1:
        yield given[1], f"cannot go with `{given[0]}`. Keep one of them."
    if not given and (not on or set(on) - set(NEED_NO_SUBJECTS) or study.conditions):
        yield "recordings", "is missing. Name a sample sheet, or use `simulate`."
    if given and not study.channels:
        yield "channels", "is missing. List the channels to analyse, such as [O1, Oz, O2]."
    if given and not (study.steady or study.transient):
        yield "conditions", "has no stimuli. Add one, such as `vep: {marker: flash, rate_hz: 1}`."
    for one, other in combinations(study.channels, 2):
        if same_channel(one, other):
            yield "channels", f"has {one} and {other}, which are one channel. Remove one."
    for channel in (c for c in study.channels if "," in c):
        yield "channels", f"has '{channel}' as one name. Put the list in square brackets."
    if (study.highpass_hz or 0) > 5:
        yield "highpass_hz", "is above 5 Hz, and would remove the response. Drift needs 0.1 to 1."
    if study.eegmmidb and set(study.conditions) - {"task", "eyes-open", "eyes-closed"}:
        yield "conditions", "of `eegmmidb` are named task, eyes-open and eyes-closed. Rename them."
    if study.eegmmidb and not re.fullmatch(_EEGMMIDB_URL, study.eegmmidb.url):
        yield "eegmmidb.url", "must start with http(s):// and end in /files/eegmmidb/1.0.0/."
    for key, check in (("unit", check_unit), ("encoding", check_encoding)):
        try:
            if value := getattr(study.reading, key):
                check(value)
        except InputError as error:
            yield "reading", f"is wrong: {error}"


def _condition(condition: Condition, study: Study) -> Iterator[str]:
    if condition.rate_hz is None and (condition.train_s or condition.start_s is not None):
        yield "needs `rate_hz`, from which the flashes of its train follow."
    if condition.marker and condition.start_s is not None:
        yield "has both `marker` and `start_s`. Keep one of them."
    if not condition.marker and condition.rate_hz and condition.start_s is None:
        yield "needs a `marker`, or `start_s` if the file has no markers."
    if condition.deconvolve and (condition.train_s or not condition.marker):
        yield "can be deconvolved only with a marker for each flash. Remove `deconvolve`."
    needed_s = condition.length_s + study.averaging.settle_s
    if condition.is_steady and condition.train_s and condition.train_s < needed_s - 1e-9:
        yield (
            f"has trains of {condition.train_s:g} s, but settling and one epoch take {needed_s:g} "
            "s. Set a shorter `epoch_s`, or remove `train_s` if the flashes go on between markers."
        )
    if not condition.is_rest and not 0.05 <= condition.length_s <= 60:
        yield f"has epochs of {condition.length_s:g} s. `epoch_s` is in seconds, from 0.05 to 60."


def _analyses(study: Study) -> Iterator[tuple[str, str]]:
    on, (low, high) = study.analyses, study.band_hz
    if on.synthesis:
        template = on.synthesis.template or ""
        if template not in study.transient:
            yield (
                "analyses.synthesis.template",
                f"must name a single-flash condition.{did_you_mean(template, study.transient)} "
                f"This study has: {', '.join(study.transient) or 'none'}.",
            )
        elif any(
            study.conditions[k].length_s < study.conditions[template].length_s for k in study.steady
        ):
            yield (
                "analyses.synthesis",
                "needs steady-state epochs as long as the template's. Set `epoch_s`.",
            )
        if not study.steady:
            yield "analyses.synthesis", "needs a condition with `rate_hz` above 4. Add one."
    if (on.synthesis or on.chains) and not low < high < study.resample_hz / 2:
        yield "band_hz", "must be a range below half of `resample_hz`."
    longest_s = max((condition.length_s for condition in study.conditions.values()), default=0)
    if on.chains and (1 / low - 1 / high) * longest_s * study.resample_hz**2 > MAX_PLANE:
        yield (
            "band_hz",
            f"gives over {MAX_PLANE:,} scales × samples. Narrow it, or lower `resample_hz`.",
        )
    if on.model and not (study.simulate and study.transient):
        yield "analyses.model", "compares with planted truth: it needs `simulate` and a VEP."
    if on.entropy and not study.transient:
        yield "analyses.entropy", "needs a condition of single stimuli. Add one."
    if on.entropy and on.entropy.rest and on.entropy.rest not in study.rests:
        yield "analyses.entropy.rest", "must name a condition with no marker, such as `rest: {}`."
    if on.entropy and on.entropy.search_s > on.entropy.after_s - 0.25:
        yield "analyses.entropy.search_s", "must end at least 0.25 s before `after_s`."
    for component in on.measures.windows_ms if on.measures else ():
        if component[0].upper() not in "PN":
            yield (
                f"analyses.measures.windows_ms.{component}",
                "must start with P or N, for its sign.",
            )
    if (pairs := on.resolution) and pairs.frequencies_hz:
        if max(pairs.frequencies_hz) >= pairs.sfreq_hz / 2:
            yield "analyses.resolution.frequencies_hz", "must be below half of `sfreq_hz`."
        if len(set(pairs.frequencies_hz)) < 2:
            yield "analyses.resolution.frequencies_hz", "needs two or more frequencies."


def _references(study: Study) -> Iterator[tuple[str, str]]:
    on = study.analyses
    named = {
        "clustering.channels": study.clustering.channels,
        "analyses.chains.sweep_channels": on.chains.sweep_channels if on.chains else (),
        "analyses.elements.split_channels": on.elements.split_channels if on.elements else (),
    }
    for path, channels in named.items():
        for channel in sorted(set(channels or ()) - set(study.channels)):
            hint = did_you_mean(channel, study.channels)
            yield path, f"has {channel}, which is not in `channels`.{hint}"
    for k, exclusion in enumerate(study.exclude):
        if not (exclusion.subject or exclusion.channel or exclusion.condition):
            yield f"exclude.{k}", "names nothing. Give a `subject`, a `channel` or a `condition`."
        if exclusion.channel and exclusion.condition:
            yield f"exclude.{k}", "has both `channel` and `condition`. Keep one of them."
        if exclusion.condition and exclusion.condition not in study.conditions:
            hint = did_you_mean(exclusion.condition, study.conditions)
            yield f"exclude.{k}.condition", f"is not one of `conditions`.{hint}"
        channel = exclusion.channel or ""
        is_used = any(same_channel(channel, other) for other in study.channels)
        if channel and not is_used and study.reference != ("average",):
            yield (
                f"exclude.{k}.channel",
                f"is not in `channels`.{did_you_mean(channel, study.channels)}",
            )

"""Checks of settings against each other, and the defaults that depend on other settings."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from evokelet.core.conditions import Averaging, Condition
from evokelet.core.errors import InputError, did_you_mean
from evokelet.core.labels import channel_name, is_scalp, same_channel
from evokelet.core.levels import eye_factor
from evokelet.core.where.parsing import parse
from evokelet.io.channels.units import check_unit
from evokelet.io.settings import ALL
from evokelet.io.text import check_encoding
from evokelet.preprocess.cleaning.settings import Cleaning
from evokelet.preprocess.derived import distinct, members
from evokelet.study import sizes
from evokelet.study.file_names import is_refused
from evokelet.study.settings import Study

_EEGMMIDB_URL = r"https?://.+/files/eegmmidb/1\.0\.0/?"  # MNE's fetcher takes no other


def completed(study: Study) -> Study:
    """Fill in the simulator's flashes, where not given, and spell the special words one way."""
    study = replace(study, channels=tuple(ALL if c.lower() == ALL else c for c in study.channels))
    if (word := " ".join(study.reference).lower()) in ("average", "linked-ears"):
        study = replace(study, reference=(word,))
    if (design := study.design).affected:  # `status` follows from the eye, which the files give
        within = [factor for factor in design.within if factor.casefold() != "status"]
        within += ["eye"] * (not eye_factor(within))
        study = replace(study, design=replace(design, within=tuple(within)))
    if (cohort := study.simulate) and not cohort.flashes:
        return replace(study, simulate=replace(cohort, flashes=study.averaging.epochs or 100))
    return study


def is_study_name(name: str) -> bool:
    """Tell whether a name can be that of a study's folder among the results."""
    is_taken = name.casefold() in ("reference", "index.html", "claims.tsv")
    return bool(re.fullmatch(r"\w[\w .-]*", name)) and not (is_taken or is_refused(name))


def problems(study: Study, needs_subjects: bool) -> Iterator[tuple[str, str]]:
    """Yield a setting's path and a sentence for each contradiction or gap in a study."""
    yield from _sources(study, needs_subjects)
    if study.responses and study.responses.within_s[1] > 120:
        yield "responses.within_s", "is in seconds, and must end by 120. Write 1.5 for 1500 ms."
    yield from sizes.of_simulation(study)
    yield from _exclusions(study)
    yield from _design(study)
    for k, tag in enumerate(study.simulate.tags if study.simulate else ()):
        having = {name for name, c in study.conditions.items() if tag.is_in(name, c)}
        if not having or set(tag.conditions) - having:
            yield f"simulate.tags.{k}", "fits no condition. List periodic ones in its `conditions`."
    yield from _cleaning(study.cleaning)
    if text := study.reading.columns_fault:
        yield "reading.columns", text
    elif study.has_one_unnamed_channel and (len(study.channels) != 1 or ALL in study.channels):
        yield (
            "channels",
            "must be one name, such as [Oz], since `reading.columns` has no {channel}.",
        )
    for key, condition in study.conditions.items():
        try:
            if condition.where:
                parse(condition.where)
        except InputError as error:
            yield f"conditions.{key}.where", str(error)
        yield from (
            (f"conditions.{key}", text) for text in of_condition(condition, study.averaging)
        )


def unknown_channels(path: str, named: Iterable[str], study: Study) -> Iterator[tuple[str, str]]:
    """Check a setting that lists some of the study's channels."""
    for channel in sorted(set(named) - set(study.all_channels)):
        if ALL in study.channels and _may_be_on_a_cap(channel) and channel_name(channel) == channel:
            continue
        hint = did_you_mean(channel, study.channels)
        yield path, f"has {channel}, which is not in `channels`.{hint}"


def _may_be_on_a_cap(channel: str) -> bool:
    return is_scalp(channel_name(channel)) or bool(re.fullmatch(r"\D*\d+", channel))


def unusable_band(study: Study) -> Iterator[tuple[str, str]]:
    """Check `band_hz`, for an analysis that reads the averages in it."""
    if not study.band_hz[0] < study.band_hz[1] < study.resample_hz / 2:
        yield "band_hz", "must be a range below half of `resample_hz`."
    else:
        yield from sizes.of_resampling("resample_hz", study.resample_hz, study.band_hz, study)


def outside_band(study: Study) -> Iterator[str]:
    """Warn of each stimulus rate that such an analysis would not see."""
    low, high = study.band_hz
    for name in study.steady:
        if not low <= (rate_hz := study.conditions[name].rate_hz or 0) <= high:
            yield (
                f"The rate of '{name}', {rate_hz:g} Hz, is outside `band_hz` ({low:g}–{high:g} "
                "Hz), so the analyses that use that band see only noise. Widen the band."
            )


def _sources(study: Study, needs_subjects: bool) -> Iterator[tuple[str, str]]:
    given = [key for key in ("recordings", "simulate", "eegmmidb", "cvep") if getattr(study, key)]
    if len(given) > 1:
        yield given[1], f"cannot go with `{given[0]}`. Keep one of them."
    if not given and (needs_subjects or study.conditions):
        yield "recordings", "is missing. Name a sample sheet, or use `simulate`."
    if given and not study.all_channels:
        yield "channels", "is missing. List the channels to analyse, such as [O1, Oz, O2]."
    if study.simulate and ALL in study.channels:
        yield "channels", "is `all`, but a simulated cohort has no cap. List those to simulate."
    if given and not (study.steady or study.transient):
        yield "conditions", "has no stimuli. Add one, such as `vep: {marker: flash, rate_hz: 1}`."
    yield from (("channels", text) for text in of_channels(study.channels))
    for channel in (c for c in study.channels if "," in c):
        yield "channels", f"has '{channel}' as one name. Put the list in square brackets."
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


def of_channels(channels: Sequence[str]) -> Iterator[str]:
    """Yield what is wrong with a list of channels."""
    for one, other in combinations(channels, 2):
        if same_channel(one, other):
            yield f"has {one} and {other}, which are one channel. Remove one."


def of_condition(condition: Condition, averaging: Averaging) -> Iterator[str]:
    """Yield what is wrong with a condition."""
    if condition.rate_hz is None and (condition.train_s or condition.start_s is not None):
        yield "needs `rate_hz`, from which the stimuli of its train follow."
    if condition.where and condition.is_rest:
        yield "has `where`, but no stimuli to select. Give its `marker`."
    if condition.marker and condition.start_s is not None:
        yield "has both `marker` and `start_s`. Keep one of them."
    if not condition.marker and condition.rate_hz and condition.start_s is None:
        yield "needs a `marker`, or `start_s` if the file has no markers."
    if condition.deconvolve and (condition.train_s or not condition.marker):
        yield "can be deconvolved only with a marker for each stimulus. Remove `deconvolve`."
    if len(set(condition.tags_hz)) < len(condition.tags_hz):
        yield "has a tag twice. Responses to two stimuli at one rate cannot be told apart."
    if condition.tags_hz and condition.deconvolve:
        yield "has `tags_hz`, so it is periodic and cannot be deconvolved. Remove one of them."
    if condition.lead and not condition.is_steady:
        yield "has `phase_deg`, which only a steady-state stimulus has. Use `marker_delay_ms`."
    needed_s = condition.length_s + averaging.settle_s
    if condition.is_steady and condition.train_s and condition.train_s < needed_s - 1e-9:
        yield (
            f"has trains of {condition.train_s:g} s, but settling and one epoch take {needed_s:g} "
            "s. Set a shorter `epoch_s`, or remove `train_s` if the stimuli go on between markers."
        )
    if not condition.is_rest and not 0.05 <= condition.length_s <= 60:
        yield f"has epochs of {condition.length_s:g} s. `epoch_s` is in seconds, from 0.05 to 60."


def _design(study: Study) -> Iterator[tuple[str, str]]:
    design = study.design
    given = {factor for condition in study.conditions.values() for factor in condition.factors}
    factors = [factor.casefold() for factor in (*design.within, *design.between)]
    for factor in dict.fromkeys(factors):
        if factors.count(factor) > 1:
            yield "design", f"has '{factor}' twice. Give a factor once, as within or as between."
        if factor in ("subject", "file", "channel", "condition"):
            yield "design", f"has '{factor}', which is no name for a factor. Choose another."
    for name in (name for name in design.covariates if name.casefold() in factors):
        yield "design.covariates", f"has '{name}', which is a factor too. Keep one of the two."
    if design.affected and "status" in factors:
        yield "design.between", "has 'status', which `design.affected` gives. Rename the column."
    for factor in sorted(given - set(design.within)):
        yield "design.within", f"lacks '{factor}', which a condition's `factors` give. Add it."
    if study.simulate and (set(design.within) - given or set(design.between) - {"group"}):
        yield "design", "of a simulated cohort has only `group`, and the conditions' `factors`."
    for name, parts in study.derived.items():
        if not parts or len(distinct(list(parts))) < len(parts):
            yield f"derived.{name}", "must list channels, each once, or give each a weight."
        if any(same_channel(name, other) for other in members(study.derived)):
            yield f"derived.{name}", "is a member of a derived channel too. Rename it."


def _cleaning(cleaning: Cleaning) -> Iterator[tuple[str, str]]:
    if cleaning.eye_channels and not cleaning.eyes:
        yield "cleaning.eye_channels", "serves `eyes`, which is off. Add `eyes: regression`."
    for k, said in enumerate(cleaning.overrule):
        path = f"cleaning.overrule.{k}"
        channels = (*said.bad_channels, *said.good_channels)
        components = (*said.remove_components, *said.keep_components)
        if not channels and not components:
            yield path, "names nothing. Give channels or components."
        if channels and not cleaning.bad_channels:
            yield path, "names channels, which needs `bad_channels: interpolate`. Add it."
        if components and cleaning.eyes != "ica":
            yield path, "names components, which needs `eyes: ica`. Add it."
        if len(distinct(channels)) < len(channels) or len(set(components)) < len(components):
            yield path, "names a channel or a component twice. Remove one."


def _exclusions(study: Study) -> Iterator[tuple[str, str]]:
    for k, exclusion in enumerate(study.exclude):
        if not (exclusion.subject or exclusion.channel or exclusion.condition):
            yield f"exclude.{k}", "names nothing. Give a `subject`, a `channel` or a `condition`."
        if exclusion.channel and exclusion.condition:
            yield f"exclude.{k}", "has both `channel` and `condition`. Keep one of them."
        channel = exclusion.channel or ""
        is_used = any(
            same_channel(channel, other) for other in (*study.all_channels, *members(study.derived))
        )
        is_used |= ALL in study.channels or study.cleaning.is_on
        if channel and not is_used and study.reference != ("average",):
            yield (
                f"exclude.{k}.channel",
                f"is not in `channels`.{did_you_mean(channel, study.channels)}",
            )

"""The methods text, filled in from the settings that were used and from what the run found."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from evokelet.core.arrays import Frames
from evokelet.core.conditions import Condition
from evokelet.core.evoked import Evokeds
from evokelet.core.filters import NOTCH_WIDTH_HZ, Filters
from evokelet.core.rejection import REJECTION_BAND_HZ
from evokelet.core.wording import BAND_PASS, counted, listed, span, spread
from evokelet.report.text import effects
from evokelet.report.text.citations import cited
from evokelet.stats.settings import ALPHA, MATCHED
from evokelet.study.settings import Study

MOST_LISTED = 12
SOFTWARE = {"python": "Python", "snakemake": "Snakemake", "numpy": "NumPy", "scipy": "SciPy"}
IF_NAMED = {
    "pyprep": "pyprep",
    "python-picard": "Picard",
    "autoreject": "autoreject",
    "statsmodels": "statsmodels",
}
TESTS = {
    "wilcoxon": "Wilcoxon signed-rank tests",
    "mann-whitney": "Mann–Whitney tests",
    "kruskal-wallis": "Kruskal–Wallis tests",
    "friedman": "Friedman tests",
    "spearman": "Spearman correlations",
    "fisher": "Fisher's combination of the subjects' p-values",
}
COMPLEX = ("condition index", "T²circ", "ANOVA²circ", "Hotelling's T²", "MANOVA")
P_VALUES = {
    "exact": "exact",
    "permutation": "by permutation",
    "normal": "by the normal approximation",
    "chi-squared": "from χ²",
    "t": "from t",
    "brunner-munzel": "by Brunner and Munzel's test where that gave a larger p",
}


@dataclass(frozen=True)
class People:
    """Each subject's averages, and for each factor between subjects, its level by subject."""

    averages: Sequence[Evokeds]
    between: Mapping[str, Mapping[str, str]]


@dataclass(frozen=True)
class Methods:
    """The paragraphs, the works that they cite, and what only the lab can add."""

    paragraphs: list[str]
    references: list[str]
    missing: list[str]


def methods(
    study: Study,
    people: People,
    frames: Frames,
    software: Mapping[str, str],
    analyses: Iterable[str],
    cleaning: Iterable[str] = (),
) -> Methods:
    """Return the methods, with the paragraphs of the cleaning and the analyses in their places."""
    texts = list(analyses)
    if everyone := people.averages:
        texts = [
            " ".join([*_subjects(study, people), *_channels(study, everyone), *_design(study)]),
            " ".join([*_reference(study, everyone), *_filters(study, everyone)]),
            *cleaning,
            " ".join(_epochs(study, everyone, frames)),
            *texts,
            "" if (tested := _made(frames, "effects")) is None else effects.methods(tested),
            " ".join(effects.of_people(study.design, frames)),
            " ".join([*_tests(frames), *_matched(frames)]),
            effects.corrections(frames),
        ]
    names = SOFTWARE | ({"mne": "MNE-Python"} if everyone else {})
    names |= {key: name for key, name in IF_NAMED.items() if name in " ".join(texts)}
    used = listed(f"{name} {software[key]}" for key, name in names.items())
    texts.append(f"The analysis was run by evokelet {software['evokelet']}, with {used}.")
    is_real = everyone and study.evidence != "simulated"
    missing = list(_missing(study, everyone)) if is_real else []
    return Methods(*cited(list(filter(None, texts))), missing)


def _subjects(study: Study, people: People) -> Iterator[str]:
    who = counted(len(people.averages), "subject")
    rates = _numbers(sorted({subject.sfreq_hz for subject in people.averages}), "or")
    if cohort := study.simulate:
        yield (
            f"EEG of {who} was simulated at {rates} Hz (seed {cohort.seed}) as a response template "
            f"on background rhythms at {cohort.background:g} times their set amplitudes."
        )
    else:
        kind = "Simulated EEG" if study.evidence == "simulated" else "EEG"
        yield f"{kind} of {who} was analysed at a sampling rate of {rates} Hz."
    for factor, levels in people.between.items():
        if len(sizes := Counter(levels.values())) > 1:
            yield f"By {factor}, they were {listed(f'{k} (n = {n})' for k, n in sizes.items())}."
    left_out: dict[str, list[str]] = {}
    for one in study.exclude:
        parts = (("channel", one.channel), ("condition", one.condition), ("subject", one.subject))
        what = " of ".join(f"{kind} {name}" for kind, name in parts if name)
        left_out.setdefault(one.reason.rstrip("."), []).append(what)
    if left_out:
        reasons = (f"{listed(what)} ({reason})" for reason, what in left_out.items())
        yield f"Excluded beforehand: {'; '.join(reasons)}."


def _numbers(values: Iterable[float], last: str = "and") -> str:
    return listed(dict.fromkeys(f"{value:g}" for value in values), last)


def _channels(study: Study, everyone: Sequence[Evokeds]) -> Iterator[str]:
    own = [[name for name in s.channels if name not in s.derived] for s in everyone]
    names = list(dict.fromkeys(name for some in own for name in some))
    if len(names) > MOST_LISTED:
        yield f"Each subject had {spread(map(len, own), 'd')} channels."
    elif names:
        yield f"The channel{'s were' if names[1:] else ' was'} {listed(names)}."
    for name, parts in study.derived.items():
        if isinstance(parts, dict):
            terms = listed(f"{weight:g} × {channel}" for channel, weight in parts.items())
            yield f"The derived channel {name} was the sum of {terms}."
        else:
            yield f"The derived channel {name} was the mean of {listed(parts)}."


def _design(study: Study) -> Iterator[str]:
    cells = study.cells.values()
    if conditions := {cell.base: _condition(cell.base, cell) for cell in cells}:
        verb = "s were" if len(conditions) > 1 else " was"
        yield f"The condition{verb} {listed(conditions.values())}."
    if study.responses:
        low_ms, high_ms = (1000 * time_s for time_s in study.responses.within_s)
        yield (
            f"A stimulus's response was the first {low_ms:g}–{high_ms:g} ms after it and before "
            "the next, and its response time (`rt_ms`) ran from marker to marker."
        )
    factors = [
        f"{factor} ({listed(levels, 'or')})"
        for factor in study.design.within
        if (levels := dict.fromkeys(c.factors[factor] for c in cells if factor in c.factors))
    ]
    if factors:
        noun = "factors within subjects were" if factors[1:] else "factor within subjects was"
        yield f"The {noun} {listed(factors)}."
    if terms := [f"{k} ({one} minus {other})" for k, (one, other) in study.differences.items()]:
        yield f"Averages were subtracted to give {listed(terms)}."


def _condition(name: str, condition: Condition) -> str:
    if condition.is_rest:
        return f"{name} (no stimuli)"
    facts = [f"{condition.rate_hz:g} Hz"] if condition.rate_hz else []
    facts += [f"trains of {condition.train_s:g} s"] if condition.train_s else []
    facts += ["overlapping responses deconvolved"] * condition.deconvolve
    facts += [f"trials with `{condition.where.replace('`', '')}`"] if condition.where else []
    return f"{name} ({', '.join(facts)})" if facts else name


def _reference(study: Study, everyone: Sequence[Evokeds]) -> Iterator[str]:
    stated = dict.fromkeys(subject.reference for subject in everyone)
    if study.reference:
        before = f" were recorded against {study.recorded_reference} and"
        words = listed((f"the {w}" if w.startswith("average") else w for w in stated), "or")
        mean = "the mean of " * (len(study.reference) > 1)
        yield (
            f"Signals{before * bool(study.recorded_reference)} were re-referenced to {mean}{words}."
        )
    elif not study.simulate:
        name = f" ({listed(stated, 'or')})" if all(stated) else ""
        yield f"Signals kept the reference that they had in the files{name}."


def _filters(study: Study, everyone: Sequence[Evokeds]) -> Iterator[str]:
    if hz := study.highpass_hz:
        short = sum(not subject.highpass_hz for subject in everyone)
        if short < len(everyone):
            yield (
                "Drift was removed from each gapless segment by a zero-phase high-pass filter: a "
                "penalised spline with the response of a third-order Butterworth filter run "
                f"forwards and backwards (half amplitude at {hz:g} Hz, 36 dB per octave). A "
                f"segment shorter than {1 / hz:.3g} s lost only a straight line."
            )
        if short:
            yield (
                f"In {counted(short, 'subject')}, files of ready-made epochs or averages were too "
                "short for a high-pass filter, and had none."
            )
    else:
        yield "No high-pass filter was applied."
    fastest_hz = max(subject.sfreq_hz for subject in everyone)
    if lines_hz := Filters(notch_hz=study.notch_hz).lines_hz(fastest_hz):
        yield (
            f"Mains noise was removed at {_numbers(lines_hz)} Hz by second-order IIR notch "
            f"filtering ({NOTCH_WIDTH_HZ:g} Hz wide), run forwards and backwards."
        )
    yield "No low-pass filter was applied before averaging."
    if study.marker_delay_ms:
        way = "later" if study.marker_delay_ms > 0 else "earlier"
        yield f"Markers were moved {abs(study.marker_delay_ms):g} ms {way}."


def _epochs(study: Study, everyone: Sequence[Evokeds], frames: Frames) -> Iterator[str]:
    averaging, windows = study.averaging, dict[str, list[str]]()
    for name in study.conditions:
        if having := [subject for subject in everyone if name in subject.lengths_s]:
            # Ready-made epochs may be shorter than the settings ask for.
            early = [1000 * s[name].before / s.sfreq_hz for s in having if averaging.before_s]
            start = f"{spread(early, '.0f')} ms before " if any(early) else ""
            end = spread((1000 * subject.lengths_s[name] for subject in having), ".0f")
            windows.setdefault(f"from {start}a stimulus to {end} ms after it", []).append(name)
    if not windows:
        return
    spans = (f"{words} ({listed(names)})" for words, names in windows.items())
    yield f"Epochs ran {listed(spans) if len(windows) > 1 else next(iter(windows))}."
    if ready := [subject.subject for subject in everyone if subject.is_ready_made]:
        whose = f" of {counted(len(ready), 'subject')}" * (len(ready) < len(everyone))
        yield f"The files{whose} held averages, so their single epochs were not screened."
        if not whose:
            return
    if study.steady:
        yield (
            "In steady-state trains an epoch began at each stimulus, so that epochs overlapped, "
            f"and the first {averaging.settle_s:g} s of each train was skipped."
        )
    if averaging.reject_uv:
        yield (
            f"An epoch was rejected if a {span(REJECTION_BAND_HZ)} copy of it ({BAND_PASS}) "
            f"exceeded {averaging.reject_uv:g} µV peak to peak on any channel in use."
        )
    else:
        yield "No amplitude limit was used to reject epochs."
    which = f"The first {averaging.epochs}" if averaging.epochs else "All"
    yield f"{which} accepted epochs were averaged, with no baseline correction at this stage."
    if (rows := frames.get("epochs")) is not None:
        yield from _kept(rows[~rows["subject"].isin(ready)])


def _kept(rows: pd.DataFrame) -> Iterator[str]:
    if found := rows["found"].sum():
        rejected = rows["rejected"].sum()
        share = f"{rejected:,} ({rejected / found:.1%}) were" if rejected else "none was"
        yield f"Of {counted(found, 'epoch')} found, {share} rejected."
    subjects, cells = rows["subject"].nunique(), rows.groupby("condition", sort=False)["used"]
    if not 1 < len(cells) <= MOST_LISTED or rows["used"].nunique() == 1:
        yield f"The number of epochs in an average was {_used(rows['used'])}."
    else:
        counts = (
            f"{_used(used)} for {name}{f' (n = {len(used)})' * (len(used) < subjects)}"
            for name, used in cells
        )
        yield f"The number of epochs in an average was {listed(counts)}."


def _used(counts: "pd.Series[int]") -> str:
    median = f" (median {counts.median():g})" if counts.nunique() > 1 else ""
    return f"{spread(counts, 'd')}{median}"


def _made(frames: Frames, table: str) -> pd.DataFrame | None:
    """Return the rows of the tests that could be made, if there are any."""
    rows = frames[table].dropna(subset="p") if table in frames else None
    return rows if rows is not None and len(rows) else None


def _tests(frames: Frames) -> Iterator[str]:
    if (rows := _made(frames, "tests")) is None:
        return
    kinds, made = [], set(rows["test"])
    for test, ways in rows[~rows["test"].isin(COMPLEX)].groupby("test", sort=False)["method"]:
        how = [P_VALUES[way] for way in ways.unique() if way in P_VALUES]
        name = TESTS.get(str(test), str(test))
        kinds.append(f"{name} (p-values {listed(how, 'or')})" if how else name)
    if kinds:
        yield f"Measures were compared over subjects by {listed(kinds)}."
    if used := [test for test in COMPLEX[1:] if test in made]:
        yield (
            f"Complex amplitudes were tested over subjects by {listed(used)}, as chosen by a "
            "condition index of their circularity."
        )
    if rows["test"].isin(["wilcoxon", "mann-whitney"]).any():
        yield "Rank tests of two samples were two-sided; their effect size is the rank-biserial r."
    yield f"Within each family of tests, p-values were adjusted by Holm's method; α was {ALPHA:g}."


def _matched(frames: Frames) -> Iterator[str]:
    made = (rows for table in ("tests", "effects") if (rows := _made(frames, table)) is not None)
    if any(rows["note"].str.contains(MATCHED).any() for rows in made):
        yield (
            "Where groups differed in noise, the quieter groups' Fourier amplitudes were replaced, "
            "for tests between them, by their expected values in the noisiest group's noise."
        )


def _missing(study: Study, everyone: Sequence[Evokeds]) -> Iterator[str]:
    yield "The participants: recruitment, age, sex, acuity and correction; ethics and consent."
    yield (
        "The stimuli: kind, size, luminance, contrast and duration; the display and its refresh "
        "rate; viewing distance, fixation, task, and which eye."
    )
    yield "The amplifier and its own filters; the electrodes' type, ground and impedances."
    if not study.recorded_reference and (study.reference or not all(s.reference for s in everyone)):
        yield "The reference electrode during recording."
    yield "Any filtering, rejection or averaging done before the files were exported."
    if any(subject.is_ready_made for subject in everyone):
        yield "How many epochs went into the ready-made averages."
    if study.marker_delay_ms:
        yield "How the delay from marker to stimulus was measured."
    else:
        yield "The delay from marker to stimulus. None was set, so latencies are from the markers."
    yield "Which windows, channels and tests were chosen before the data were seen."

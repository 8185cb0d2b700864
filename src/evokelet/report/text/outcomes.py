"""What the findings say of the tests: the primary outcome, what passes, and what could not."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from evokelet.core.labels import singled_out
from evokelet.core.people import AFFECTED, FELLOW
from evokelet.core.wording import counted, listed
from evokelet.report.text.effects import p_text
from evokelet.report.text.measure_words import Tables
from evokelet.report.text.results import absences, capital, corrected, result, what
from evokelet.stats.select import significant
from evokelet.stats.settings import ALPHA
from evokelet.stats.study_wide import Outcome, Tested, can_pass

MOST_PRIMARY = 6
MOST_NAMED = 3
CLINICAL = ("latency_ms", "peak_to_peak_uv")
"""What a clinic reads of P100. Of the measures that pass, these tell the status of the eyes."""
NO_ERROR = "no error to test against"


@dataclass
class Said:
    """The findings that lead a report, those that close it, and the outcomes that they quote."""

    first: list[str] = field(default_factory=list)
    last: list[str] = field(default_factory=list)
    quoted: list[Outcome] = field(default_factory=list)


def findings(tested: Tested, tables: Tables, has_primary: bool) -> Said:
    """Lead with the primary outcome. Without one, quote only what passes `p_study`."""
    said = Said()
    if has_primary:
        _primary(tested, tables, said)
        said.first += _beside_the_primary(tested, tables)
    else:
        _passing(tested, tables, said)
        said.last += _not_passing(tested)
    said.last += _untested(tested, tables)
    return said


def _grouped(
    outcomes: Iterable[Outcome], key: Callable[[Outcome], Hashable]
) -> list[list[Outcome]]:
    found: dict[Hashable, list[Outcome]] = {}
    for outcome in outcomes:
        found.setdefault(key(outcome), []).append(outcome)
    return list(found.values())


def _values(outcome: Outcome) -> int:
    """Return a key that is the same for the effects in one sample."""
    return id(outcome.sample or outcome)


def _name(outcome: Outcome) -> str:
    eyes = f" ({' against '.join(outcome.eyes)} eyes)" if outcome.eyes else ""
    return " × ".join(outcome.factors) + eyes


def _highest(passed: Sequence[Outcome]) -> list[Outcome]:
    """Leave out an effect where its interaction passes, since that can be its whole cause."""
    return [
        one
        for own in _grouped(passed, _values)
        for one in own
        if not any(set(one.factors) < set(other.factors) for other in own)
    ]


def _is_aside(outcome: Outcome) -> bool:
    row = outcome.row
    return bool(outcome.eyes) and not ("=P100" in row["within"] and row["measure"] in CLINICAL)


def _shown(outcomes: Sequence[Outcome]) -> set[str]:
    names = dict.fromkeys(one.row["channel"] for one in outcomes if one.row["channel"])
    return {"", *singled_out(list(names), ())}


def clearest_first(outcomes: Sequence[Outcome], everything: Sequence[Outcome]) -> list[Outcome]:
    """Order by p, but on a dense cap put the shown channel first.

    Far from it the waves are inverted, so the window of P100 holds the flanks of other waves, and a
    delay can pass for a large lead.
    """
    shown = _shown(everything)

    def rank(one: Outcome) -> tuple[bool, bool, bool, float]:
        # A summed amplitude is the plainer, but only the power is unbiased between groups.
        is_second = one.row["measure"] == ("sum_uv" if one.compares_groups else "sum_power_uv2")
        p = float(f"{one.p:.6g}") if one.is_tested else 1.0
        return one.row["channel"] not in shown, is_second, _is_aside(one), p

    return sorted(outcomes, key=rank)


def _primary(tested: Tested, tables: Tables, said: Said) -> None:
    family = [one for one in tested.outcomes if one.row["primary"]]
    count, places = sum(one.is_tested for one in family), _grouped(family, _values)
    if not places:
        said.first.append(
            "The primary outcome has no test, since the study has no groups, conditions or factors "
            "to compare it between. Its means are in the table `summary`."
        )
    if (more := len(places) - MOST_PRIMARY) > 0:
        places = _grouped(clearest_first(family, tested.outcomes), _values)[:MOST_PRIMARY]
    for own in places:
        said.first.append(f"Primary outcome. {_planned(own, count, tested, tables, said)}")
    if more > 0:
        passed = sum(significant(one.row["p_adjusted"]) for one in family if one.is_tested)
        said.first.append(
            f"These are the clearest of the primary outcome's {counted(count, 'test')}, of which "
            f"{passed} pass. The tables mark all of them as `primary`."
        )


def _planned(own: list[Outcome], count: int, tested: Tested, tables: Tables, said: Said) -> str:
    """Say the effects in one sample that pass, or else the one with the most factors."""
    made = [one for one in own if one.is_tested]
    if not made:
        if apart := [one for one in own if _is_apart(one)]:
            return result(apart[-1], tested.design, tables, "it has no p")
        row, start = own[0].row, f"{capital(what(own[0], tables))} could not be tested"
        if _is_peakless(own[0]):
            return f"{start}, since some group or cell has nobody with that peak: {absences(row)}."
        sides = f" between {row['first']} and {row['second']}" if row.get("first") else ""
        return f"{start}{sides}: {row['note']}."
    passed = [one for one in made if significant(one.row["p_adjusted"])]
    told, texts = _highest(passed) or [max(made, key=lambda one: len(one.factors))], []
    for one in told:
        verdict = corrected(one.row["p_adjusted"], count, "primary test")
        if not passed:
            is_hopeless = not can_pass(one.row, count)
            verdict += ", but n is too small for any result to pass" * is_hopeless
            verdict += ", not significant" * (not is_hopeless)
        texts.append(result(one, tested.design, tables, verdict))
    said.quoted += told
    rest = [one for one in made if one not in told]
    if also := [_name(one) for one in rest if one in passed]:
        texts.append(f"Also significant, perhaps through this alone: {_effects(also)}.")
    if failed := [one for one in rest if one not in passed]:
        least = p_text(min(one.row["p_adjusted"] for one in failed))
        least = least.replace("=", "≥") if len(failed) > 1 else least
        texts.append(f"Not significant: {_effects([*map(_name, failed)])} (corrected {least}).")
    return " ".join(texts)


def _effects(names: Sequence[str]) -> str:
    return f"the effect{'s' * (len(names) > 1)} of {listed(names)}"


def _passes(outcome: Outcome) -> bool:
    return outcome.is_tested and bool(significant(outcome.row["p_study"]))


def _some(outcomes: Sequence[Outcome], tables: Tables) -> str:
    """Name the first few measures. One measure at several channels is named once."""

    def bare(one: Outcome) -> str:
        return what(replace(one, row=one.row | {"channel": ""}), tables, has_eyes=False)

    measures, names = _grouped(outcomes, bare), []
    for own in measures:
        channels = list(dict.fromkeys(one.row["channel"] for one in own))
        if len(channels) == 1:
            names.append(what(own[0], tables, has_eyes=False))
        elif len(measures) > 1 and len(channels) > 2:
            names.append(f"{bare(own[0])} at {len(channels)} channels")
        else:
            names.append(f"{bare(own[0])} at {_first_few(channels, '')}")
    return _first_few(names, " measure")


def _first_few(names: list[str], noun: str) -> str:
    more = len(names) - MOST_NAMED
    rest = f"{more} more{noun}{'s' * bool(noun and more > 1)}"
    return listed(names[:MOST_NAMED] + [rest] * (more > 0))


def _beside_the_primary(tested: Tested, tables: Tables) -> Iterator[str]:
    rest = [one for one in tested.outcomes if one.is_tested and not one.row["primary"]]
    text = "All other results are exploratory."
    if passed := clearest_first([one for one in rest if _passes(one)], tested.outcomes):
        yield (
            f"{text} Of {counted(len(rest), 'other test')}, the correction over the whole study "
            f"(`p_study`) leaves {len(passed)}, on {_some(passed, tables)}."
        )
    elif rest or tested.shares > 1:
        yield text


def _passing(tested: Tested, tables: Tables, said: Said) -> None:
    """Quote each effect's clearest result, the interactions first."""
    count = sum(one.is_tested for one in tested.outcomes)
    passed = _highest([one for one in tested.outcomes if _passes(one)])
    effects = _grouped(clearest_first(passed, tested.outcomes), _name)
    for best, *others in sorted(effects, key=lambda own: _order(own[0])):
        if _is_aside(best) and any(o.eyes == best.eyes and not _is_aside(o) for o in said.quoted):
            continue  # a delay of P100 is told already, and moves every window's mean
        verdict = corrected(best.row["p_study"], count, "test")
        text = result(best, tested.design, tables, verdict)
        if others:
            text += f" This effect also passes for {_some(others, tables)}."
        if pairs := _hopeless_pairs(best, tested):
            text += (
                f" Which conditions differ is open: n is too small for any of the {pairs:,} tests "
                "of pairs to pass their correction."
            )
        said.first.append(text)
        said.quoted.append(best)


def _order(outcome: Outcome) -> tuple[bool, bool, tuple[str, ...], int]:
    is_paired = outcome.eyes == (AFFECTED, FELLOW)
    return not outcome.eyes, not is_paired, outcome.eyes, -len(outcome.factors)


def _hopeless_pairs(outcome: Outcome, tested: Tested) -> int:
    if outcome.row.get("test") != "friedman":
        return 0
    family = outcome.row["family"].rpartition(": ")[0] + ": between conditions"
    return sum(row["family"] == family and "small_family" in row for row in tested.tests)


def _not_passing(tested: Tested) -> Iterator[str]:
    """Tell a test that did not pass from one that could not, and count what is exploratory."""
    made = [one for one in tested.outcomes if one.is_tested]
    among, failed, texts, hopeless = tested.shares * len(made), [], [], 0
    passing = {frozenset(one.factors + one.eyes) for one in made if _passes(one)}
    scores = {_name(one) for one in made if one.is_association}
    for own in _grouped(made, _name):
        if any(factors.issuperset(own[0].factors + own[0].eyes) for factors in passing):
            continue
        if count := sum(can_pass(one.row, among) for one in own):
            failed.append(_name(own[0]))
            hopeless += len(own) - count
        else:
            yield _too_few(own, len(made))
    if failed:
        kinds = {
            "effect of": [name for name in failed if name not in scores],
            "association with": [name for name in failed if name in scores],
        }
        named = [f"{kind} {listed(names, 'or')}" for kind, names in kinds.items() if names]
        texts.append(
            f"No {' and no '.join(named)} passes the correction over the study's "
            f"{counted(len(made), 'test')} (`p_study`), which does not show that there is none."
        )
    if hopeless:
        texts.append(f"In {hopeless:,} of them, n is too small for any result to pass.")
    rest = [one for one in made if not _passes(one)]
    if rest and (failed or len(rest) < len(made)):
        count = sum(significant(one.p) for one in rest)
        texts.append(
            f"{'The other' if len(rest) < len(made) else 'These'} tests are exploratory: "
            f"{count or 'none'} of {len(rest):,} had p < {ALPHA:g} before correction, where chance "
            f"alone gives about one in {1 / ALPHA:.0f}. If an outcome was planned, name it in "
            "`design.primary`."
        )
    yield from [" ".join(texts)] * bool(texts)


def _too_few(hopeless: Sequence[Outcome], total: int) -> str:
    best = min(hopeless, key=lambda one: one.row["least_p"])
    least, is_groups = best.row["least_p"], best.factors == ("group",)
    remedy = "list `group` in `design.between`" if is_groups else "give the conditions `factors`"
    return (
        f"Too few subjects to tell by rank tests whether the {best.factors[0]}s differ: "
        f"even the clearest result would have p = {least:.2g}, and fail"
        f"{f' the correction over {total:,} tests' * (total > 1)}. This is no evidence that they "
        f"are alike. For tests without that limit, {remedy}"
        f"{', or name fewer tests in `design.primary`' * bool(significant(least))}."
    )


def _is_apart(outcome: Outcome) -> bool:
    """Tell whether levels differ while their subjects do not, as where all patients lack a peak."""
    return NO_ERROR in outcome.row.get("note", "") and bool(outcome.row.get("difference"))


def _is_peakless(outcome: Outcome) -> bool:
    return "cells are empty" in outcome.row.get("note", "") and bool(absences(outcome.row))


def _untested(tested: Tested, tables: Tables) -> Iterator[str]:
    """Say why effects have no test, where silence could be read as no effect."""
    rest = [one for one in tested.outcomes if one.sample and not one.row["primary"]]
    shown = _shown(rest)
    lacking = [one for one in rest if not one.is_tested and one.row["channel"] in shown]
    for one in _highest([one for one in lacking if _is_apart(one)])[:1]:
        yield result(one, tested.design, tables, "it has no p")
    faults = [one for one in lacking if one.row["note"].startswith("cannot be estimated")]
    if peakless := [one for one in faults if _is_peakless(one)]:
        yield (
            f"Not tested, since some group or cell has nobody with that peak: "
            f"{_some(peakless, tables)}. The notes in `effects` give the counts."
        )
    faults = [one for one in faults if one not in peakless]
    for own in _grouped(faults, lambda one: one.row["note"])[:MOST_NAMED]:
        yield f"The model of {what(own[0], tables)} {own[0].row['note']}."
    few = [one for one in lacking if one.row["note"].startswith("too few subjects")]
    if few and any(one.row["n"] > 1 for one in few):
        yield f"Too few subjects for the design's effects on {_some(few, tables)}."

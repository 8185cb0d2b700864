"""Whether the groups are alike enough in a covariate for it to be adjusted for."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations

from evokelet.core.people import Value
from evokelet.core.wording import listed
from evokelet.study.plan import Plan

FEWEST = 3
OVERLAP = 0.2
"""Groups hardly overlap in a number if at most half this share of their pairs go the other way."""


def warnings(plan: Plan) -> Iterator[str]:
    """Warn of covariates that adjust nothing, or that can hardly be told from a factor."""
    design, factors = plan.study.design, plan.between
    if not design.covariates:
        return
    if design.affected:
        factors["status"] = {s: "affected" if k else "control" for s, k in plan.affected.items()}
    elif len(set(plan.groups.values())) > 1 and "group" not in map(str.casefold, factors):
        yield (
            f"The groups are compared without adjusting for {listed(design.covariates)}. To adjust "
            "for that, list `group` in `design.between`."
        )
    splits = set()
    for factor, levels in factors.items():
        for pair in combinations(dict.fromkeys(levels.values()), 2):
            members = [[s for s, own in levels.items() if own == level] for level in pair]
            if (split := frozenset(map(frozenset, members))) in splits:
                continue
            splits.add(split)
            for name, variable in plan.known(design.covariates).items():
                values = variable.by_subject
                one, other = ([values[s] for s in own if s in values] for own in members)
                if min(len(one), len(other)) >= FEWEST and _overlap(one, other) <= OVERLAP:
                    yield (
                        f"'{pair[0]}' ({_range(one)}) and '{pair[1]}' ({_range(other)}) hardly "
                        f"overlap in {name}, so the effect of {factor} can hardly be told from "
                        f"that of {name}, and its adjusted value is an extrapolation. Add subjects "
                        f"who match in {name}, or report this as a limit."
                    )


def _overlap(one: Sequence[Value], other: Sequence[Value]) -> float:
    """Return 1 for like groups, and 0 for groups that lie apart."""
    if isinstance(one[0], str):
        first, second = Counter(one), Counter(other)
        return sum(min(first[k] / len(one), second[k] / len(other)) for k in first)
    ahead = sum((float(a) > float(b)) - (float(a) < float(b)) for a in one for b in other)
    return 1 - abs(ahead) / (len(one) * len(other))


def _range(values: Sequence[Value]) -> str:
    if isinstance(values[0], str):
        word, count = Counter(values).most_common(1)[0]
        return f"{count} of {len(values)} {word}"
    return f"{min(map(float, values)):g} to {max(map(float, values)):g}"

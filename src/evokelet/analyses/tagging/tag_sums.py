"""Choose each tag's harmonics over the whole study, and sum them for each subject."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from evokelet.analyses.tagging.settings import Tagging
from evokelet.analyses.tagging.sums import Response, summed
from evokelet.core.errors import InputError
from evokelet.core.result import Result


def compute(scored: Sequence[Result], settings: Tagging) -> Result:
    """Sum each tag in all the conditions that have it."""
    made = Result()
    by_tag: dict[float, list[Response]] = {}
    for result in scored:
        for tag_hz, response in _responses(result, settings.channels):
            by_tag.setdefault(tag_hz, []).append(response)
    held = {c for responses in by_tag.values() for r in responses for c in r.channels}
    if held and (unknown := [name for name in settings.channels if name not in held]):
        raise InputError(
            f"`analyses.tagging.channels` has {unknown[0]}, which no subject has. Remove it."
        )
    for tag_hz, responses in sorted(by_tag.items()):
        given = settings.given_for(tag_hz)
        for r, harmonic in ((r, h) for r in responses for h in given if h not in r.harmonics):
            raise InputError(
                f"`analyses.tagging.harmonics` asks for harmonic {harmonic} of {tag_hz:g} Hz, "
                f"which subject {r.subject} lacks in '{r.condition}': it is another tag's, or out "
                "of the filters' or the sampling's range. Remove it."
            )
        choices, sums = summed(responses, given, settings)
        made.tables["tag_harmonics"] += [{"tag_hz": tag_hz} | row for row in choices]
        made.tables["tag_sums"] += [{"tag_hz": tag_hz} | row for row in sums]
    subjects = dict.fromkeys(row["subject"] for p in scored for row in p.rows("spectra"))
    places = {subject: k for k, subject in enumerate(subjects)}
    made.tables["tag_sums"].sort(key=lambda row: places[row["subject"]])
    return made


def as_chosen(settings: Tagging, sums: Result) -> Tagging:
    """Return settings that fix the harmonics which a whole study's sums have."""
    chosen: dict[str, tuple[int, ...]] = {}
    for row in (row for row in sums.rows("tag_harmonics") if row["summed"] == "yes"):
        chosen[repr(row["tag_hz"])] = (*chosen.get(repr(row["tag_hz"]), ()), row["harmonic"])
    return replace(settings, harmonics=chosen, channels=())


def _responses(result: Result, wanted: tuple[str, ...]) -> Iterator[tuple[float, Response]]:
    """Yield a subject's responses. A difference has no say in the choice of harmonics."""
    for head in result.rows("spectra"):
        name, channels = head["condition"], head["channels"]
        around, power = (result.array(f"{key}/{name}") for key in ("around", "noise_power"))
        taken = wanted or [c for c in channels if c not in head["derived"]] or channels
        choosing = [k for k, c in enumerate(channels) if c in taken and not head["is_difference"]]
        for tag_hz in dict.fromkeys(filter(None, head["tags_hz"])):
            own = [k for k, hz in enumerate(head["tags_hz"]) if hz == tag_hz]
            yield (
                tag_hz,
                Response(
                    head["subject"],
                    name,
                    channels,
                    choosing,
                    [head["harmonics"][k] for k in own],
                    [head["harmonics"][k] for k in own if head["are_mains"][k]],
                    around[:, own],
                    power[:, own],
                    np.array(head["counts"])[own],
                ),
            )

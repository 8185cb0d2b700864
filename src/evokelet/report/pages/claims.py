"""The claims as the pages show and count them."""

from collections import Counter
from collections.abc import Mapping, Sequence

from evokelet.core.arrays import Row

SUPPORTED, ANYWAY, UNCHECKED = "supported", "holds without a response too", "holds, null not run"
STANDINGS = (SUPPORTED, "holds", ANYWAY, UNCHECKED, "does not hold", "not run")


def standing(row: Row) -> str:
    """Return the verdict. Where claims have a null, one is supported only if its null fails."""
    if row["verdict"] != "holds" or "without_response" not in row:
        return str(row["verdict"])
    return {"does not hold": SUPPORTED, "holds": ANYWAY}.get(row["without_response"], UNCHECKED)


def by_paper(papers: Mapping[str, Row], rows: Sequence[Row]) -> list[Row]:
    """Return each paper that has rows, with them and their tally."""
    found = []
    for name, paper in papers.items():
        if own := [row | {"standing": standing(row)} for row in rows if row["paper"] == name]:
            tally = Counter(row["standing"] for row in own)
            evidence = dict.fromkeys(row["evidence"] for row in own if row["verdict"] != "not run")
            more = {
                "name": name,
                "rows": own,
                "tally": {key: tally[key] for key in STANDINGS if tally[key]},
                "evidence": list(evidence),
                "has_null": any("without_response" in row for row in own),
            }
            found.append(paper | more)
    return found

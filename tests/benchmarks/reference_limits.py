"""How many new healthy people fall outside 95% limits, in simulation, for docs/error-rates.md."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from nulls.references import outside_rates

if __name__ == "__main__":
    for n, studies in ((20, 300), (40, 150), (120, 80)):
        print(f"n = {n}", (100 * outside_rates(n, studies)).round(1), sep="\n")

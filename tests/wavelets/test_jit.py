import subprocess
import sys

SCRIPT = """
import sys, numpy, evokelet
chains = evokelet.find_chains(numpy.sin(numpy.arange(900) / 16), range(64, 160))
print("scipy.linalg" in sys.modules, chains.counts())
"""


def test_cached_kernels_load_without_the_compilers_imports():
    first, second = (
        subprocess.check_output([sys.executable, "-c", SCRIPT], text=True).split(" ", 1)
        for _ in range(2)
    )
    assert second == ["False", first[1]]

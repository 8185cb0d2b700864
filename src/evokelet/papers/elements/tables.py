"""The analysis's tables and their columns."""

from evokelet.core.tables import CELL, Table, integer, number, text
from evokelet.papers.elements.settings import Elements

_WAVELET = text("wavelet", "morlet or wave")
_LATENCY_MS = number("latency_ms", "Time from the stimulus", "ms")
_AMPLITUDE_UV = number("amplitude_uv", "Signed amplitude", "µV")
_ELEMENTS = integer("elements", "Elements")
_SUBSTANTIAL = integer(
    "substantial", "Elements that give at least a tenth of the component's amplitude"
)

ELEMENTS = Table(
    "elements",
    "The elements of each average",
    key=(
        *CELL,
        _WAVELET,
        integer("element", "The element's number, in order of its chain's start"),
    ),
    values=(
        _LATENCY_MS,
        _AMPLITUDE_UV,
        number("low_hz", "Lowest frequency of the element's chain", "Hz"),
        number("high_hz", "Highest frequency of the element's chain", "Hz"),
        number("energy_share", "The region's share of the plane's energy"),
    ),
    needs=lambda study: study.uses(Elements).split_channels != (),
)
DECOMPOSITIONS = Table(
    "decompositions",
    "How closely the elements add up to the average",
    key=(*CELL, _WAVELET),
    values=(
        _ELEMENTS,
        number("error", "Relative L2 error of the elements' sum"),
    ),
    needs=lambda study: study.uses(Elements).split_channels != (),
)
COMPONENTS = Table(
    "components",
    "The elements that form each VEP component",
    key=(*CELL, _WAVELET, _LATENCY_MS),
    values=(
        _AMPLITUDE_UV,
        _ELEMENTS,
        _SUBSTANTIAL,
        text("members", "The elements' numbers"),
    ),
    needs=lambda study: study.uses(Elements).split_channels != () and study.transient,
)
WAVELET_AGREEMENT = Table(
    "wavelet_agreement",
    "How alike a component's elements are with the two wavelets",
    key=(*CELL, _LATENCY_MS),
    values=(number("r", "Pearson correlation"),),
    needs=lambda study: study.uses(Elements).split_channels != () and study.transient,
)
BUMP_CONTROL = Table(
    "bump_control",
    "The elements of one Gaussian bump",
    key=(_WAVELET, _LATENCY_MS),
    values=(
        _ELEMENTS,
        _SUBSTANTIAL,
    ),
    is_summary=True,
)
MAXIMA = Table(
    "maxima",
    "Wavelet maxima at each sample of an SSVEP",
    key=CELL,
    values=(
        number("mean_maxima", "Mean number of maxima at a sample"),
        number("sd_maxima", "Its SD over samples"),
        number("median_maxima", "Its median"),
        integer("mode_maxima", "Its mode"),
    ),
    needs=lambda study: study.steady,
    words={"mean_maxima": "number of maxima"},
)
MAXIMA_HISTOGRAM = Table(
    "maxima_histogram",
    "Samples with each number of maxima",
    key=(*CELL, integer("maxima", "Maxima at a sample")),
    values=(integer("samples", "Samples"),),
    needs=lambda study: study.steady,
)
CHAIN_CLASSES = Table(
    "chain_classes",
    "Fundamental, harmonic and off-harmonic chains",
    key=(*CELL, text("class", "fundamental, harmonic or off-harmonic")),
    values=(
        integer("chains", "Chains"),
        number("longest_share", "Share of the epoch that the longest chain lasts"),
        number("present_share", "Share of the epoch at which the class has a chain"),
        number("energy_share", "The class's share of the energy at all maxima"),
    ),
    needs=lambda study: study.steady,
)

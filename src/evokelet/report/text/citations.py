"""The works that a methods text cites. Each is cited where the text first uses its term."""

import re
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Work:
    """`term` is a regular expression."""

    term: str
    authors: str
    year: int
    source: str


WORKS = (
    Work(
        r"\b(?:python-)?[Pp]icard\b",
        "Ablin et al.",
        2018,
        "Faster independent component analysis by preconditioning with Hessian approximations. "
        "IEEE Transactions on Signal Processing 66, 4040–4049.",
    ),
    Work(
        r"\bcondition index\b",
        "Baker",
        2021,
        "Statistical analysis of periodic data in neuroscience. Neurons, Behavior, Data Analysis, "
        "and Theory 5(3).",
    ),
    Work(
        r"\bBell and McCaffrey's\b",
        "Bell and McCaffrey",
        2002,
        "Bias reduction in standard errors for linear regression with multi-stage samples. Survey "
        "Methodology 28, 169–181.",
    ),
    Work(
        r"\b(?:[Pp]y)?PREP\b|\bpyprep\b",
        "Bigdely-Shamlo et al.",
        2015,
        "The PREP pipeline: standardized preprocessing for large-scale EEG analysis. Frontiers in "
        "Neuroinformatics 9, 16.",
    ),
    Work(
        r"\bBonett and Wright's\b",
        "Bonett and Wright",
        2000,
        "Sample size requirements for estimating Pearson, Kendall and Spearman correlations. "
        "Psychometrika 65, 23–28.",
    ),
    Work(
        r"\bBrunner, Dette and Munk's\b",
        "Brunner, Dette and Munk",
        1997,
        "Box-type approximations in nonparametric factorial designs. Journal of the American "
        "Statistical Association 92, 1494–1502.",
    ),
    Work(
        r"\bBrunner and Munzel's\b",
        "Brunner and Munzel",
        2000,
        "The nonparametric Behrens–Fisher problem: asymptotic theory and a small-sample "
        "approximation. Biometrical Journal 42, 17–25.",
    ),
    Work(
        r"\bCrawford and Howell's\b",
        "Crawford and Howell",
        1998,
        "Comparing an individual's test score against norms derived from small samples. The "
        "Clinical Neuropsychologist 12, 482–486.",
    ),
    Work(
        r"\bFreedman and Lane\b",
        "Freedman and Lane",
        1983,
        "A nonstochastic interpretation of reported significance levels. Journal of Business and "
        "Economic Statistics 1, 292–298.",
    ),
    Work(
        r"\bMNE-Python\b",
        "Gramfort et al.",
        2013,
        "MEG and EEG data analysis with MNE-Python. Frontiers in Neuroscience 7, 267.",
    ),
    Work(
        r"\bGreenhouse and Geisser's\b",
        "Greenhouse and Geisser",
        1959,
        "On methods in the analysis of profile data. Psychometrika 24, 95–112.",
    ),
    Work(r"\bNumPy\b", "Harris et al.", 2020, "Array programming with NumPy. Nature 585, 357–362."),
    Work(
        r"\bHolm's (?:method|correction)\b",
        "Holm",
        1979,
        "A simple sequentially rejective multiple test procedure. Scandinavian Journal of "
        "Statistics 6, 65–70.",
    ),
    Work(
        r"\b[Aa]utoreject\b",
        "Jas et al.",
        2017,
        "Autoreject: automated artifact rejection for MEG and EEG data. NeuroImage 159, 417–429.",
    ),
    Work(
        r"\bKenward and Roger's\b",
        "Kenward and Roger",
        1997,
        "Small sample inference for fixed effects from restricted maximum likelihood. Biometrics "
        "53, 983–997.",
    ),
    Work(
        r"\b[Cc]luster(?:-based|[- ]mass)? permutation tests?\b",
        "Maris and Oostenveld",
        2007,
        "Nonparametric statistical testing of EEG- and MEG-data. Journal of Neuroscience Methods "
        "164, 177–190.",
    ),
    Work(
        r"\bSnakemake\b",
        "Mölder et al.",
        2021,
        "Sustainable data analysis with Snakemake. F1000Research 10, 33.",
    ),
    Work(
        r"\bstatsmodels\b",
        "Seabold and Perktold",
        2010,
        "statsmodels: econometric and statistical modeling with Python. Proceedings of the 9th "
        "Python in Science Conference, 92–96.",
    ),
    Work(
        r"\bintraclass correlation\b",
        "Shrout and Fleiss",
        1979,
        "Intraclass correlations: uses in assessing rater reliability. Psychological Bulletin 86, "
        "420–428.",
    ),
    Work(
        r"T²circ\b",
        "Victor and Mast",
        1991,
        "A new statistic for steady-state evoked potentials. Electroencephalography and Clinical "
        "Neurophysiology 78, 378–388.",
    ),
    Work(
        r"\bpairwise phase consistency\b",
        "Vinck et al.",
        2010,
        "The pairwise phase consistency: a bias-free measure of rhythmic neuronal synchronization. "
        "NeuroImage 51, 112–122.",
    ),
    Work(
        r"\bSciPy\b",
        "Virtanen et al.",
        2020,
        "SciPy 1.0: fundamental algorithms for scientific computing in Python. Nature Methods 17, "
        "261–272.",
    ),
    Work(
        r"\bwild bootstrap\b",
        "Wu",
        1986,
        "Jackknife, bootstrap and other resampling methods in regression analysis. Annals of "
        "Statistics 14, 1261–1295.",
    ),
)

_VERSION = r"(?: \d+\.\d[\w.]*\w| \d+\.\d)?"


def cited(paragraphs: Sequence[str]) -> tuple[list[str], list[str]]:
    """Return the paragraphs with their citations, and the references.

    A text that names a work's first author and year itself is left as it is.
    """
    text, references = "\0".join(paragraphs), []
    for work in WORKS:
        is_cited = re.search(rf"\b{work.authors.split()[0]}\b[^()]{{0,40}}\(?{work.year}", text)
        if not is_cited and (found := re.search(rf"(?:{work.term}){_VERSION}", text)):
            is_cited, text = found, _with_citation(text, found, work)
        if is_cited:
            references.append(f"{work.authors} ({work.year}). {work.source}")
    return re.sub(r"(?<=, \d{4})\) \(", "; ", text).split("\0"), references


def _with_citation(text: str, term: re.Match[str], work: Work) -> str:
    """Cite after the term, with no brackets inside brackets and no author named twice."""
    before, after = text[: term.end()], text[term.end() :]
    is_named = term[0].startswith(work.authors)
    if before.rfind("(") <= before.rfind(")"):
        return f"{before} ({f'{work.authors}, ' * (not is_named)}{work.year}){after}"
    if is_named:
        return f"{before}{',' * (term[0] == work.authors)} {work.year}{after}"
    return f"{before}, {work.authors}, {work.year}{after}"

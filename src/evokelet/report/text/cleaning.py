"""The methods text of the cleaning, with how much it removed."""

from collections.abc import Iterator

import pandas as pd

from evokelet.core.arrays import Frames
from evokelet.core.wording import listed
from evokelet.preprocess.cleaning import limits
from evokelet.preprocess.cleaning.settings import Cleaning
from evokelet.study.settings import Study


def cleaning_methods(study: Study, frames: Frames) -> list[str]:
    """Return its paragraph, if the study has one."""
    if "cleaning" not in frames:
        return []
    return [" ".join(_sentences(study, study.cleaning, frames["cleaning"]))]


def _sentences(study: Study, cleaning: Cleaning, rows: pd.DataFrame) -> Iterator[str]:
    def each(action: str, unit: str = "") -> str:
        """Say how many rows a session has with this action, or what their values add up to."""
        amounts = (rows["action"] == action) * (rows["value"].fillna(0) if unit else 1)
        sums = amounts.groupby([rows["subject"], rows["file"]]).sum().round(1)
        if sums.min() == sums.max():
            return f"{sums.max():g}{unit}" + " in each session" * (len(sums) > 1)
        middle = round(sums.median(), 1)
        return f"median {middle:g}{unit} a session, range {sums.min():g}–{sums.max():g}"

    skips = rows.loc[rows["action"] == "skipped", "step"].value_counts()
    never = set(skips.index[skips == rows.groupby(["subject", "file"]).ngroups])
    eyes = None if "eyes" in never else cleaning.eyes
    epochs = None if "epochs" in never else cleaning.epochs
    yield f"Cleaning was applied to all EEG channels of each session (seed {cleaning.seed})."
    if "bad_channels" in never:
        yield f"Only marked or excluded channels were interpolated ({each('interpolated')})."
    elif cleaning.bad_channels:
        limit_uv = study.averaging.reject_uv
        alone = (
            f", or if they alone exceeded {limit_uv:g} µV in over 10% of the seconds"
            if limit_uv
            else ""
        )
        yield (
            "Channels were bad if marked or excluded, if pyprep found them flat, deviant, noisy or "
            "uncorrelated (Bigdely-Shamlo et al., 2015; on a copy without mains noise, without "
            "RANSAC, its detrending or its tests of SNR and spectrum, with flat meaning under 1 "
            "nV, uncorrelated meaning so in 15% of the seconds in place of 1%, and margins that "
            f"spare a strong response){alone}. They were interpolated by MNE's spherical splines "
            f"after the other steps and before any re-referencing ({each('interpolated')})."
        )
    if eyes == "ica":
        yield (
            f"Up to {cleaning.components} independent components were fitted to a 1–40 Hz copy "
            f"(MNE with Picard, orthogonal and extended; at most {limits.ICA_ITERATIONS} "
            f"iterations to a tolerance of {limits.ICA_TOLERANCE:g}, where the defaults are 500 "
            "and 1e-07). Those with a frontal map and at least 30 µV at the eyes that were peaked "
            "and correlated with a forehead or EOG signal at |r| ≥ 0.5, or that held a tenth of "
            f"the mean blink, were removed ({each('removed')})."
        )
        if count := rows.loc[rows["reason"] == limits.UNCONVERGED, "subject"].nunique():
            yield f"ICA did not converge for {count} of {rows['subject'].nunique()} subjects."
    if eyes == "regression":
        names = rows.loc[rows["action"] == "regressed out", "what"].unique()
        yield (
            f"The eye channels ({listed(names)}) were regressed out with MNE, by weights fitted to "
            "a 1–40 Hz copy round blinks and eye movements."
            if len(names)
            else "No eye channel was regressed out."
        )
    if epochs:
        yield (
            "Peak-to-peak thresholds for each channel were learnt by autoreject (Jas et al., 2017) "
            "on up to 400 windows of about 1 s that did not overlap, without its default of adding "
            "interpolated copies (augment=False), and were at least twice the median range."
        )
        yield (
            "A channel that fell below a quarter of its own and the cap's median range, or went "
            "flat, counted as exceeding its threshold."
        )
    if epochs == "repair":
        yield (
            "Where up to an eighth of the channels exceeded theirs, those were interpolated "
            f"({each('repaired', ' channel-seconds')}); other such windows were rejected "
            f"({each('rejected', ' s')}), with every epoch that overlapped them."
        )
    if epochs == "reject":
        yield (
            "Windows in which a channel in use exceeded its own were rejected "
            f"({each('rejected', ' s')}), with every epoch that overlapped them."
        )
    if subjects := list(dict.fromkeys(said.subject for said in cleaning.overrule)):
        yield f"The choice of channels or components was overruled for {listed(subjects)}."
    names = {
        "bad_channels": "The search for bad channels",
        "eyes": "Eye correction",
        "epochs": "Autoreject",
    }
    for step, own in rows[rows["action"] == "skipped"].groupby("step"):
        count, total = own["subject"].nunique(), rows["subject"].nunique()
        yield f"{names[str(step)]} could not be used for {count} of {total} subjects."
    yield "The cleaning table lists all that was removed."

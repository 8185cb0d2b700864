"""The methods text of the cleaning, with how much it removed."""

from collections.abc import Iterator

import pandas as pd

from evokelet.cleaning.settings import Cleaning
from evokelet.publish.frames import Frames
from evokelet.publish.wording import listed
from evokelet.study.settings import Study


def cleaning_methods(study: Study, frames: Frames) -> list[str]:
    """Return its paragraph, if the study has one."""
    if "cleaning" not in frames:
        return []
    return [" ".join(_sentences(study, study.cleaning, frames["cleaning"]))]


def _sentences(study: Study, cleaning: Cleaning, rows: pd.DataFrame) -> Iterator[str]:
    def each(action: str, unit: str = "") -> str:
        """Say how many rows a sitting has with this action, or what their values add up to."""
        amounts = (rows["action"] == action) * (rows["value"].fillna(0) if unit else 1)
        sums = amounts.groupby([rows["subject"], rows["file"]]).sum().round(1)
        if sums.min() == sums.max():
            return f"{sums.max():g}{unit}" + " in each sitting" * (len(sums) > 1)
        middle = round(sums.median(), 1)
        return f"median {middle:g}{unit} a sitting, range {sums.min():g}–{sums.max():g}"

    skips = rows.loc[rows["action"] == "skipped", "step"].value_counts()
    never = set(skips.index[skips == rows.groupby(["subject", "file"]).ngroups])
    eyes = None if "eyes" in never else cleaning.eyes
    epochs = None if "epochs" in never else cleaning.epochs
    yield f"Cleaning was applied to each sitting's whole cap (seed {cleaning.seed})."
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
            f"RANSAC, and with margins that spare a strong response){alone}. They were "
            "interpolated by MNE's spherical splines after the other steps and before any "
            f"re-referencing ({each('interpolated')})."
        )
    if eyes == "ica":
        yield (
            f"Up to {cleaning.components} independent components were fitted to a 1–40 Hz copy "
            "(MNE with Picard). Those with a frontal map and at least 30 µV at the eyes that were "
            "peaked and correlated with a forehead or EOG signal at |r| ≥ 0.5, or that held a "
            "tenth of the mean blink, "
            f"were removed ({each('removed')})."
        )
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
            "on pieces of about 1 s that did not overlap, and were at least twice the median range."
        )
        yield (
            "A channel that fell below a quarter of its own and the cap's median range, or went "
            "flat, counted as exceeding its threshold."
        )
    if epochs == "repair":
        yield (
            "Where up to an eighth of the channels exceeded theirs, those were interpolated "
            f"({each('repaired', ' channel-seconds')}); other such pieces were rejected "
            f"({each('rejected', ' s')}), with every epoch that overlapped them."
        )
    if epochs == "reject":
        yield (
            "Pieces in which a channel in use exceeded its own were rejected "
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

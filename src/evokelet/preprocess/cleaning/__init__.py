"""Bad channels, eye artefacts and epochs with artefacts, by pyprep, MNE and autoreject."""

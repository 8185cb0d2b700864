"""Bad channels, eye artefacts and spoiled epochs, by pyprep, MNE and autoreject."""

"""The intermediate files under `work/`: a folder for each job, of TSV, JSON and NumPy files.

They are made again whenever the source changes, and are no stored format.
"""

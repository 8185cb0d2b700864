# conda env create -f environment.yml && conda activate evokelet && pip install --no-deps .
name: evokelet
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.13
  - pip
  - pip:
      - -r requirements.lock

# conda env create -f environment.yml && conda activate evokelet && pip install --no-deps .
name: evokelet
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - annotated-types>=0.7,<1
  - charset-normalizer>=3.4,<4
  - curryreader>=0.1.2,<0.2
  - defusedxml>=0.7,<1
  - edfio>=0.4.18,<0.5
  - jinja2>=3.1,<4
  - matplotlib-base>=3.10,<4
  - mffpy>=0.11,<1
  - mne>=1.13,<2
  - mne-bids>=0.20,<1
  - numba>=0.68,<1
  - numpy>=2.2,<3
  - openpyxl>=3.1,<4
  - pandas>=3,<4
  - platformdirs>=4,<5
  - pydantic>=2.11,<3
  - pygments>=2.19,<3
  - pymatreader>=1.1,<2
  - pywavelets>=1.8,<2
  - pyxdf>=1.17,<2
  - pyyaml>=6,<7
  - scikit-learn>=1.7,<2
  - scipy>=1.16,<2
  - seaborn>=0.13,<1
  - snakemake>=9.27,<10
  - statsmodels>=0.14.5,<1
  - pip

# From the project's root: conda env create -f environment.yml && conda activate qcm
name: qcm
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - matplotlib>=3.11
  - numba>=0.68
  - numpy>=2.4
  - pandas>=3.1
  - platformdirs>=4.15
  - pyarrow>=26.0
  - python-flint>=0.9
  - pyyaml>=6.0
  - scipy>=1.17
  - snakemake>=9.27
  - tqdm>=4.70
  - pip
  - pip:
      - --editable .

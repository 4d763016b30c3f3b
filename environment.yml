# From the project's root: conda env create -f environment.yml && conda activate qcm
# pip installs the libraries, since conda's channels lag behind for python-flint and Snakemake.
name: qcm
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15  # pyhepmc has no wheel for 3.15
  - pip
  - pip:
      - --editable .[explore,hepmc]

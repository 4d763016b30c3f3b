# For the jobs under `--sdm conda`. Snakemake copies this file, so it can name no path.
# qcm.post-deploy.sh adds qcm itself.
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15
  - pip
  - pip:
      - jinja2>=3.1.2
      - matplotlib>=3.8.4
      - numba>=0.59.1
      - numpy>=1.26.4
      - openpyxl>=3.1.2
      - pandas>=2.1.4
      - platformdirs>=4.2
      - pyarrow>=15.0.2
      - python-flint>=0.9
      - pyyaml>=6.0.1
      - scipy>=1.11.4
      - snakemake[reports]>=9.3,<9.28
      - tqdm>=4.66

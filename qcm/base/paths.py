"""Where the workflow and its data are: inside the installed package, or around a checkout."""

import os
from pathlib import Path

PathLike = str | os.PathLike[str]

PACKAGE = Path(__file__).resolve().parents[1]
BUNDLE = PACKAGE / "_bundle" if (PACKAGE / "_bundle").is_dir() else PACKAGE.parent
EXCITED_DECAYS = BUNDLE / "resources" / "excited_decays.csv"
ESTIMATORS, GEOMETRIES = BUNDLE / "resources" / "estimators.csv", BUNDLE / "resources" / "geometry"
SYSTEMS, DATASETS = BUNDLE / "resources" / "systems.csv", BUNDLE / "resources" / "datasets.csv"
LOCAL_CONFIG = Path("config", "config.yaml")  # as `qcm init` writes it


def snakefile() -> str:
    """Return the path of the workflow's Snakefile, for Snakemake's ``module`` directive."""
    return str(BUNDLE / "Snakefile")

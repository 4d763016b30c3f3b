"""The paper's route: a Taylor series in the fluctuations of the quark numbers (Sec. 6)."""

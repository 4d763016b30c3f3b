"""The paper's route: a Taylor series in the fluctuations of the quark numbers (Sec. 6).

Start with `route`, which joins the steps. `average` averages the hadrons' moments over the quark
numbers, `convolution` folds in the decays and efficiency, and `truncation` chooses where to cut the
series. `quark_system` says how far the series can reach, and `factorial_moments` applies it to the
hadrons before their decays.

`order` is the highest cumulant's order, as opposed to a Taylor order. A cut is a Taylor order after
which the series is cut off.
"""

"""The largest inputs that qcm accepts. docs/configuration.md lists them for users."""

MAX_X = 1_000_000
MAX_X_IN_CLASS = 2_000_000  # for x scaled to the geometry's largest number of participants
NARROWEST_CLASS = 0.01  # per cent
MAX_SADDLE_ORDER = 12
MAX_ORDER = 8
MAX_ORDER_WITH_MESONS = 6
MAX_TAYLOR_ORDER = 24
MAX_DEPTH = 16
MAX_SPIN_OR_FLAVOUR_RATIO = 100
MAX_OBSERVABLE_WEIGHT = 100
MAX_EXACT_PARTONS = 20_000
MAX_SCAN_POINTS = 10_000_000
MAX_PREDICTED_POINTS = 100_000
MAX_FLOW = 0.66  # beyond it the spectrum is too narrow in rapidity for the calculation's grid
MAX_PARTICIPANTS = 2000  # in a geometry's table of P(N_part)
MAX_ENERGIES = 200
MIN_ENERGY_GEV = 2  # about that of two nucleons at rest
MAX_ENERGY_GEV = 1_000_000
MAX_SCENARIOS = 100
MIN_EVENTS = 10
MAX_EVENTS = 10**12
MAX_SEED = 2**53 - 1
MAX_SHARDS = 10_000
MAX_CORES = 1024
# HEPData allows 10 MB for a table, and 50 MB for an upload.
MAX_FILE_BYTES = 20_000_000
MAX_ARCHIVE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 500_000_000

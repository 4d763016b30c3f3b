# Every key with its default. docs/configuration.md explains them.
# Override one with, for example: snakemake -j8 --config energies=19.6
# There, x is spelled total_quarks and z is spelled asymmetry.

# What to compute
energies:     # GeV, such as [7.7, 200]; empty means every row of pbar_p
z:            # points given by z instead of by a fit, such as [0, 0.3]
observable: [net-proton]
order: 4
decays: [none, strong, all]
expansion: [4, converged]   # also saddle
fit:          # shipped, or a fit.csv: each energy then has the fitted model of --energy
targets:      # empty means everything, or just the tables if energies or z is set

# The model
rule: gqcr
x: 5000
strangeness: 0.45
decuplet_ratio: 0.5
vector_ratio: 0.45
fluctuations: paper   # fixed, paper, poisson, window, participants, rapidity, or a file
window_fraction:
tie_strangeness: true
efficiency: 1         # or one for each species: {p: 0.8, pbar: 0.7, default: 1}
feed_down: 1
charge_fraction: 0.5
excited_ratio: 0
hadron_table: resources/hadrons.csv
decay_table: resources/decays.csv

# For the participants and rapidity models
n_part:       # empty means each energy's row of the participants table
n_part_variance: 0

# For the participants model
balance: 0
coherence: 0
pair_variance: 1

# For the rapidity model. It fits x to each energy's yields, unless you change x above.
source_width: # empty means from the beam rapidity
pair_spread: 0.3
blur: 0
temperature:  # GeV; empty means STAR's at each energy, and so for flow
flow:
flow_exponent: # empty means STAR's, or 1 beside your own temperature or flow
y_max:        # empty means no cut
y_min:        # empty means -y_max
eta_max:
pt_min:       # GeV
pt_max:
p_min:
p_max:

# For the rapidity model, to select the class `centrality` as an experiment does
estimator: none       # RefMult2, RefMult3, RefMult3X, RefMult4, or a file
estimator_efficiency: 1
bin_width_correction: true
geometry: Au+Au       # Pb+Pb, or a file
sigma_nn:             # mb; empty means from each energy

# Measurements
pbar_p: resources/star/pbar_p.csv
pbar_p_column:
yields: resources/star/yields.csv
fitted_species: [pi+, pi-, K+, K-, p, pbar]
participants: resources/star/participants.csv
measurements:         # your own cumulants, shown beside STAR's
measurements_column:
given:                # conditions that your measurements lack, such as {energy: 19.6}
centrality:           # such as 0-5%: of your tables if they have several, and of the estimator

# Simulation
seed: 0
validation_events: 2000000
events: 1000000       # for each point of the target `simulation`
shards: 2

# Variants that run side by side, each into results/scenarios/NAME/
scenarios:
#  original_rule: {rule: qcr}
#  grand_canonical: {fluctuations: poisson, tie_strangeness: false}

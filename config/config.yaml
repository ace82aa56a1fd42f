# Settings of the lyafeedback workflow. Every value here is a default, so your own file needs only
# what you change. Paths start from the working directory. Bare numbers have the units given here;
# a quantity such as "3 km/s" is converted.

# default: computed from cross-sections and level energies. nebrin2025: as printed in the paper.
atomic_data: default

# How M_F is computed. transfer solves the radiative transfer, and table is a fast stand-in for it.
# series and fit are the paper's diffusion theory, and its fit to that. The planes below hold some
# 50,000 clouds, so with transfer ask for single results, or lower their `points`.
method: table

# H(2s) → H(2p) by each partner. null keeps that of atomic_data. To swap one:
#   H: {file: my_table.dat, energy_unit: eV, area_unit: cm2}
#   He: {power_law: {area: 8.5e-15, beta: 0.37, speed: 10}}    # cm², km/s
#   H2: {rate_table: {file: my_rates.csv}}
#   p: {scale: 2}
cross_sections:
  H: null
  He: null
  H2: null
  p: null
  e: null

h2:
  levels: null # or {file: my_levels.csv}, with v, J and energy
  lines: null # or {file: my_lines.csv}, with v, J, wavelength and oscillator_strength
  populations: null # or {file: ...}, the result of `lyafeedback run h2_populations`
  ortho_to_para: null # null is equilibrium

# A model (astrodust, MW3.1, MW4.0, MW5.5, LMC, SMC), or {kappa_abs: 7e4} in cm²/g, or
# {file: my_dust.csv} with wavelength and kappa_abs.
dust: { model: astrodust }

# null, or {cross_section: 2.7e-25} in cm², or {file: my_raman.csv} with wavelength and cross_section.
raman: null

stars:
  population: PopII # or PopIII_9, PopIII_20, PopIII_40, PopIII_60, PopIII_85, PopIII_120
  lyc_escape_fraction: 0
  lya_per_recombination: 0.6666666666666666
  bound_efficiency: 0.1 # the least star-formation efficiency that leaves a cluster bound
  light_to_mass: null # L☉/M☉. null is 800 for Pop II; Pop III needs a value
  ionising_rate: null # photons per second and M☉. null is the population's

# The cloud whose stars disperse it, which sets the efficiency and the limit on clusters.
dispersal:
  cloud:
    temperature: 100 # K, of the neutral gas
    hii_temperature: 1e4 # K
    dust_survival: 1 # the share of the dust that is left in ionised gas
    open_fraction: 0 # the share of the shell that is holes
    mach: 0
  # For the figures `efficiency` and `leading_force`.
  radius: 10 # pc
  sigma_cloud: { from: 10, to: 1e5, points: 41 } # M☉/pc²
  metallicity: { from: 1e-5, to: 1, points: 41 }
  metallicities: [1e-4, 1e-3, 0.01, 1] # the curves of `efficiency`
  # For the figure `shell_history`. With a null efficiency, it leaves within a free-fall time.
  history: { mass: 1e6, radius: 10, metallicity: 1e-3, efficiency: null }

# M_F against metallicity and HI column, with dust_to_gas = Z/Z☉.
overview:
  metallicity: { from: 1e-6, to: 1, points: 61 }
  column_HI: { from: 1e20, to: 1e25, points: 51 } # cm⁻²
  # The cloud of the paper's Fig. 18.
  cloud:
    temperature: 100 # K
    density_HI: 1e6 # cm⁻³
    density_HeI: 8.2e4
    velocity: 12.845 # km/s: ten thermal speeds
    mach: 10
    driving: 0.9
  # The same plane again, as a shell around an HII region (cm⁻²). null leaves it out.
  hii_region: { cavity_column: 5e21, cavity: 0.95 }
  # Guides to the eye, not measurements. null removes one.
  regions:
    Local GMCs: { metallicity: [0.15, 1], column_HI: [1.5e20, 3e21] }
    Globular clusters: { metallicity: [4e-4, 0.5], column_HI: [2e22, 3e24] }
    Ultra-faint dwarfs: { metallicity: [1e-4, 0.1], column_HI: [5e20, 1e23] }
    Pop III stars: { metallicity: [1e-6, 3e-5], column_HI: [1e23, 1e25] }

clusters:
  # Add your own under a new name; null removes one.
  catalogues:
    high_redshift: { file: data/clusters.ecsv }
  # null judges each cluster by the model `dispersal`, at its own radius, metallicity and redshift.
  # Fields of a Cloud here, such as {column_HI: 1e22}, set the limit as the paper does: by the M_F of
  # that cloud alone. The rest are then those of the overview's default cloud, at 1e22 cm⁻².
  birth_cloud: null
  # For a cluster whose catalogue lacks them, in pc and Z☉.
  unknown: { radius: 3, metallicity: 0.01 }
  multipliers: [30, 100, 200] # whose limits are marked
  # Samples known only as a range, in pc and M☉/pc². The abstract's upper end is "a few 1e5".
  ranges:
    Vanzella+2023: { radius: [1, 20], sigma: [1e3, 3e5] }

# The disc around a Pop III protostar: M_F against n_H (cm⁻³) and n(H₂)/n_H.
pop3:
  density: { from: 1e5, to: 1e12, points: 57 }
  molecular_fraction: { from: 1e-6, to: 0.49, points: 47 }
  cloud: { column_HI: 1e25, temperature: 1000, redshift: 15 }

# Which atomic input matters where, for each n(H₂)/n_H.
sensitivity:
  density: { from: 1e4, to: 1e12, points: 49 }
  temperature: { from: 10, to: 5000, points: 41 }
  molecular_fractions: [1e-3, 0.25]
  ionised_fraction: 1e-8
  cloud: { column_HI: 1e23, redshift: 15 }

# How the figures look. A change here redraws them, and recomputes nothing.
figures:
  width: null # inches: one number for all, or by name, as in {clusters: 3.3}. null keeps each one's own
  footnote: true # whether a figure's assumptions are printed beneath it
  formats: [png, pdf] # of png, pdf and svg. The PNG is always drawn, since the report shows it
  style: null # the name of a matplotlib style, or the path of a style sheet
  matplotlibrc: true # whether your matplotlibrc applies. The style is laid over it

# COLT's Monte Carlo results, drawn on the tests of the series: {folder: PATH} or {download: true}.
colt: null

# Each scenario overrides some of the above, and is compared with it in results/scenarios/NAME:
#   scenarios:
#     faster_H:
#       cross_sections:
#         H: {scale: 3}
scenarios: {}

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
# The target `close_coupling`: the cross-section of H(2s) + H(1s) from the Schrödinger equation.
# It needs the extra `close-coupling`. See docs/close-coupling.md.
close_coupling:
  # Even-tempered Gaussians on each atom: smallest exponent (a₀⁻²), ratio, count. f may be added.
  basis:
    s: [0.0045, 2.2, 16]
    p: [0.0045, 2.2, 9]
    d: [0.007, 2.7, 6]
  separations: { from: 0.6, to: 50, points: 161 } # a₀; the couplings are zero beyond
  extra_states: 0 # kept in each symmetry above n = 3 and the ion pair, from −3 to 5
  step: 0.005 # of the propagator, a₀
  splitting: 0 # E(2p) − E(2s) of the separated atoms, eV
  energies: { from: 1e-4, to: 100, points: 241 } # eV, centre of mass
  # The size of a job, and what it asks of a cluster.
  job: { separations: 10, energies: 20, minutes: 30, memory_mb: 4000 }
# The target `h2_populations`: the H₂ levels out of LTE, from A-values and collision rates.
# Replace any entry by {file: my_table.dat}. See docs/h2.md.
h2_populations:
  decays:
    url: https://raw.githubusercontent.com/seoncafe/LaRT/9b8dae783cfc7f5c59a7c83cea17a5567c42fce4/data/h2/transprob_X.dat
    sha256: 9dda447a3a97bdb289e0af8ebe92664d4deb6b0a705176e894367c704f2d261c
    source: Wolniewicz, Simbotin & Dalgarno 1998, ApJS 115, 293; Pachucki & Komasa 2011, Phys. Rev. A 83, 032501
  H:
    url: https://raw.githubusercontent.com/mherkazandjian/frigus/fbade9a3abcfec745d9eff6aa697734fcd2e9625/data/Rates_H_H2.dat
    sha256: 61680b14c8cdf2b96b2b2e4bf1053aed50986aef06e8643436e53246b34605b6
    source: Lique 2015, MNRAS 453, 810
  He: # null leaves out He, and with it H₂, for which it stands in
    url: https://raw.githubusercontent.com/balashev/spectro/e08fc899402d1bf7a7629f6b8ab531737a2717c3/data/pyratio/H2/coll_rates_He_ORNL.dat
    sha256: 6e12122eab86ea16407d3069be2a48249ac7bd797d75487c45d71d4fe5b44f09
    source: T. G. Lee et al. (ORNL), in the format of Cloudy
  levels: null # or a file with v, J and energy. null is the term formula
# The target `montecarlo`: follow photons through each case, and draw the results beside the solvers.
montecarlo:
  seed: 0
  # Multiplies the photons of every case. Finished batches are kept when it grows.
  photon_factor: 1
  # null runs every case. A list of names runs only those.
  only: null
  # What one batch asks of a scheduler. Results do not depend on these.
  job: { threads: 1, minutes: 30, memory_mb: 1000 }

  # Add your own cases, or set one of these to null. The keys of a case:
  #   cloud      the cloud's fields; a_tau may stand beside it in place of column_HI
  #   cube       in place of cloud: `file`, and any of `axes`, `columns`, `units`, `log10` and the
  #              `fields` that the file lacks, as for `lyafeedback cube`
  #   photons    how many in all
  #   batch      how many in each job (default 1000)
  #   plot       force, escape or spectrum (default spectrum)
  #   curve      cases that share this label are joined in the figure (default: the case's name)
  #   colt       the set-up of COLT to compare with, if the top-level key `colt` provides its files
  #   core_skipping, recoil, destruction_probability, absorption_depth
  #              as in cloudmodel.montecarlo.simulate; the last two default to the cloud's own
  cases:
    # The force, in the set-up that Nebrin et al. 2025 ran with COLT without core-skipping.
    point_150: &point
      plot: force
      curve: Point source
      colt: destruction
      cloud: { temperature: 10 }
      a_tau: 150
      recoil: false
      destruction_probability: 7.5e-8
      absorption_depth: 0
      photons: 10000
      batch: 10000
    point_1e3: { <<: *point, a_tau: 1e3, photons: 6000, batch: 6000 }
    point_1e4: { <<: *point, a_tau: 1e4, photons: 2400, batch: 600 }
    uniform_150: &uniform
      <<: *point
      curve: Uniform source
      cloud: { temperature: 10, source_size: 1 }
    uniform_1e3: { <<: *uniform, a_tau: 1e3, photons: 16000, batch: 8000 }
    uniform_1e4: { <<: *uniform, a_tau: 1e4, photons: 1500, batch: 1500 }

    # What core-skipping does to it.
    skipped_150: &skipped
      <<: *point
      curve: Point source, core-skipping 3
      colt: null
      core_skipping: 3
    skipped_1e3: { <<: *skipped, a_tau: 1e3 }
    skipped_1e4: { <<: *skipped, a_tau: 1e4 }

    # Escape from dust, at τ = 1e8. The names give (aτ)^⅓ τ_abs, roughly.
    dusty_point_0.3: &dusty_point
      plot: escape
      curve: Point source
      colt: escape
      cloud: { temperature: 1e4 }
      a_tau: 4.7e4
      core_skipping: 3
      recoil: false
      destruction_probability: 0
      absorption_depth: 0.01
      photons: 3000
      batch: 3000
    dusty_point_1: { <<: *dusty_point, absorption_depth: 0.03, photons: 6000, batch: 6000 }
    dusty_point_4: { <<: *dusty_point, absorption_depth: 0.1, photons: 20000, batch: 20000 }
    dusty_point_10: { <<: *dusty_point, absorption_depth: 0.3, photons: 1e5, batch: 1e5 }
    dusty_uniform_0.3: &dusty_uniform
      <<: *dusty_point
      curve: Uniform source
      cloud: { temperature: 1e4, source_size: 1 }
    dusty_uniform_4: { <<: *dusty_uniform, absorption_depth: 0.1, photons: 8000, batch: 8000 }
    dusty_uniform_30: { <<: *dusty_uniform, absorption_depth: 0.9, photons: 30000, batch: 30000 }

    # The paper's four spectra, at τ = 1e8.
    static: &static
      cloud: { temperature: 1e4, source_size: 1 }
      a_tau: 4.7e4
      core_skipping: 3
      destruction_probability: 0
      absorption_depth: 0
      photons: 20000
      batch: 20000
    cold:
      <<: *static
      cloud: { temperature: 30, source_size: 1 }
      a_tau: 8.58e5
      photons: 8000
      batch: 4000
    dusty: { <<: *static, absorption_depth: 0.5, photons: 80000, batch: 80000 }
    collapsing:
      <<: *static
      cloud: { temperature: 1e4, source_size: 1, velocity: -15 }

    # Shells around an HII region, which the series does not have. Without core-skipping.
    expanding_shell: &shell
      cloud: { column_HI: 1e18, temperature: 1e4, cavity: 0.9, velocity: 50, source_width: 9.1 }
      destruction_probability: 0
      absorption_depth: 0.1
      photons: 10000
      batch: 10000
    cold_shell:
      <<: *shell
      cloud: { column_HI: 1e17, temperature: 100, cavity: 0.9, velocity: 3, source_width: 9.1 }
# `lyafeedback run multiplier_table` rebuilds the default method from the solver, and measures it.
multiplier_table:
  rounds: 6 # the number of jobs that solve clouds is rounds × batches
  batches: 24
  clouds: 2500 # in a batch; one takes about 20 ms
  steps: 60000 # of each network's fit; one takes 0.5 to 1 ms
  checked: 3000 # clouds in each of four samples that measure the networks
  points: 10000 # in each of four samples that measure the series' stand-in
# `lyafeedback run turbulence` follows photons through turbulent clouds in three dimensions, and
# fits the model of turbulence to them.
turbulence:
  batches: 108 # the number of jobs, each of three clouds; finished ones are kept when it grows
  first_batch: 144 # the number of the first job, which picks the clouds
  cells: 64 # along a side of the cube
  realisations: 40 # of each cloud's turbulence
  photons: 8 # in each realisation; a uniform source gets 4 or 16 times as many

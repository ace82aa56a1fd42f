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

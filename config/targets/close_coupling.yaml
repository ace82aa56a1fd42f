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

# `lyafeedback run multiplier_table` rebuilds the default method from the solver, and measures it.
multiplier_table:
  rounds: 5 # each prefers the clouds that the earlier ones left in doubt
  batches: 14 # jobs in a round
  clouds: 5000 # in a batch; one takes about 20 ms
  quick_steps: 8000
  steps: 60000 # of each network's fit; one takes about 1.5 ms
  checked: 3000 # clouds in each of four samples that measure the networks
  points: 10000 # in each of four samples that measure the series' stand-in

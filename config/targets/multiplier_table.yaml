# `lyafeedback run multiplier_table` rebuilds the default method from the solver, and measures it.
multiplier_table:
  rounds: 4 # each prefers the clouds that the earlier ones left in doubt
  batches: 18 # jobs in a round
  clouds: 2500 # in a batch; one takes about 45 ms
  quick_steps: 8000 # of the fits between the rounds
  steps: 40000 # of each network's final fit; one takes 2 to 4 ms
  checked: 3000 # clouds in each of four samples that measure the networks
  points: 10000 # in each of four samples that measure the series' stand-in

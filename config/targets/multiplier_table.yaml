# `lyafeedback run multiplier_table` rebuilds the default method from the solver, and measures it.
multiplier_table:
  rounds: 6 # the number of jobs that solve clouds is rounds × batches
  batches: 24
  clouds: 2500 # in a batch; one takes about 20 ms
  steps: 60000 # of each network's fit; one takes 0.5 to 1 ms
  checked: 3000 # clouds in each of four samples that measure the networks
  points: 10000 # in each of four samples that measure the series' stand-in

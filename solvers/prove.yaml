# The best plan, proven so if an hour allows.
gap: 0
time_limit: 1 h
highs:
  threads: 1
  random_seed: 0

# A plan proven close to the best, within a minute.
gap: 0.005
time_limit: 60 s
highs:
  threads: 1
  random_seed: 0

# For trying out changes.
gap: 0.02
time_limit: 10 s
highs:
  threads: 1
  random_seed: 0

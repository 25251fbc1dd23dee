# The ten life-limited parts of the opportunistic replacement problem (Almgren and others, 2012),
# with the figures of Chalmers course MVE165. Optimum: 615 over 101 days, 762 over 126 days.
format: 1
name: Ten life-limited parts
as_of: 2027-01-04
units:
  machine: {lost_production: 0 / h, startup_cost: 20}
equipment:
  part1: {age: 0 d, max_age: 42 d, job: {cost: 34, duration: 0 h}}
  part2: {age: 0 d, max_age: 18 d, job: {cost: 25, duration: 0 h}}
  part3: {age: 0 d, max_age: 90 d, job: {cost: 14, duration: 0 h}}
  part4: {age: 0 d, max_age: 94 d, job: {cost: 21, duration: 0 h}}
  part5: {age: 0 d, max_age: 49 d, job: {cost: 16, duration: 0 h}}
  part6: {age: 0 d, max_age: 49 d, job: {cost: 3, duration: 0 h}}
  part7: {age: 0 d, max_age: 34 d, job: {cost: 10, duration: 0 h}}
  part8: {age: 0 d, max_age: 90 d, job: {cost: 5, duration: 0 h}}
  part9: {age: 0 d, max_age: 37 d, job: {cost: 7, duration: 0 h}}
  part10: {age: 0 d, max_age: 11 d, job: {cost: 10, duration: 0 h}}
plan: {horizon: 101 d, step: 1 d, end: none}

# mill.yaml
as_of: 2027-01-04
discount_rate: 8%
units:
  mill: {lost_production: 900 / h, startup_cost: 8000, season: {oct: 2, nov: 2}}
crews:
  fitters: {heads: 4, hours_a_day: 12, call_out: 1500}
access:
  crane: {cost: 4000}
stops:
  fixed:
    boiler_survey: {date: 2027-08-02, down: {mill: 2 d}}
  blackouts:
    harvest: {from: 2027-09-15, to: 2027-11-30, every_year: true}
  min_gap: 8 weeks
  longest: 3 d
  budget: 60000
classes:
  roll:
    life: {weibull: {shape: 4, scale: 500 d}}
    job: {cost: 9000, duration: 12 h, labour: {fitters: 24 h}, access: crane, lead_time: 6 weeks}
    on_failure: {cost: 40000, duration: 3 d}
  pump:
    life: {weibull: {shape: 2, scale: 3 y}}
    job: {action: overhaul, cost: 900, duration: 24 h}
    on_failure: {cost: 6000, duration: 4 d}
    standby_group: juice
equipment:
  R1: {class: roll, age: 200 d}
  R2: {class: roll, age: 120 d}
  R3: {class: roll, age: 60 d}
  PA: {class: pump, age: 1 y}
  PB: {class: pump, age: 2 y}
plan: {horizon: 2 y, step: 4 weeks}

# yaml-language-server: $schema=../schemas/plant.schema.json
#
# A small plant to start from. Every figure is assumed: replace them with your own.
# Times and rates carry their unit: 26 h, 30 d, 6 weeks, 18 months, 2 y, 0.3 / y, 500 / h.
format: 1
name: My plant
currency: EUR
as_of: 2027-01-04  # the date of the ages below, and day 0 of a plan
notice: 2 weeks    # no new stop can be planned sooner than this

# Parts of the plant that stop as one.
units:
  reaction:
    lost_production: 1500 / h
    startup_cost: 12000        # paid for each stop, however short
  packing:
    lost_production: 400 / h
    fed_by:
      reaction: {buffer: 24 h} # packing runs on for this long when reaction stops

# Templates. An item takes every key of its class, and may change any.
classes:
  pump:
    unit: reaction
    life: {weibull: {shape: 2.2, scale: 3 y}}  # a shape above 1 means that it wears out
    job: {action: overhaul, cost: 3500, duration: 12 h}
    on_failure: {cost: 9000, duration: 30 h}   # what differs after a failure
  transmitter:
    unit: reaction
    life: {mtbf: 40 y}                         # fails at random
    job: {cost: 900, duration: 4 h}
    test: {interval: 1 y, since: 3 months}     # its faults stay hidden until a test

equipment:
  P101: {class: pump, description: Feed pump, age: 14 months}
  P102: {class: pump, description: Recycle pump, age: 5 months}
  K101:
    description: Compressor
    unit: reaction
    life: {weibull: {shape: 2.8, scale: 4 y}}
    job: {action: overhaul, cost: 22000, duration: 36 h}
    on_failure: {cost: 70000, duration: 96 h}
    age: 20 months                             # or a date: last_renewed: 2025-05-01
  R101:
    description: Catalyst
    unit: reaction
    max_age: 2 y                               # a hard limit; with no life, it never fails
    job: {cost: 40000, duration: 48 h}
    age: 1 y
  CV201:
    description: Conveyor belt
    unit: packing
    life: {weibull: {shape: 3, scale: 30 months}}
    job: {cost: 2500, duration: 8 h}
    on_failure: {duration: 20 h}
    age: 9 months
  PT1: {class: transmitter}
  PT2: {class: transmitter}
  XV101:
    description: Trip valve
    unit: reaction
    life: {rate: 0.02 / y}
    job: {action: repair, cost: 4000, duration: 10 h}
    test: {interval: 18 months, since: 6 months, cost: 300, duration: 2 h, offline: true}

# Trips. Their devices do not stop a unit by failing, but leave it at risk.
protections:
  high_pressure_trip:
    unit: reaction
    demand_rate: 0.1 / y
    hazard_cost: 2000000
    needs: {all: [XV101, {any: [PT1, PT2], common_cause: 0.1}]}

plan:
  horizon: 4 y

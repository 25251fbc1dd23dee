# yaml-language-server: $schema=../schemas/plant.schema.json
#
# The four condensers of Kabir (1980), section 6.3, cooled by estuary water. Each of two blowers has
# a pair. One of a pair is cleaned on line while the other carries the load, which it can do only
# up to the limiting resistance. Figures are his unless they are marked "assumed".
format: 1
name: Blower condensers
currency: GBP
as_of: 2027-01-04

units:
  blowers:
    lost_production: 3000 / d

classes:
  condenser:
    job: {cost: 100, duration: 1 d}
    fouling:  # in m2 K / W
      weibull: {ultimate: 7.0e-4, shape: 0.98, scale: 38 d}  # his curve A
      bank_limit: 3.0e-4

equipment:  # the ages are assumed
  C1: {class: condenser, age: 0 d, fouling: {bank: A}}
  C2: {class: condenser, age: 21 d, fouling: {bank: A}}
  C3: {class: condenser, age: 0 d, fouling: {bank: B}}
  C4: {class: condenser, age: 21 d, fouling: {bank: B}}

plan:
  horizon: 1 y

# yaml-language-server: $schema=../schemas/plant.schema.json
#
# Photocopier no. 1 of Kabir (1980), section 4.4. Lives are those of his Table 4.1, at 500 pages a
# day. A job costs its part and the engineer's time at 20 an hour; a visit costs his journey.
# Waiting for him costs nothing, so there is little to gain from planned visits.
format: 1
name: Photocopier
as_of: 2027-01-04

units:
  copier:
    lost_production: 0 / h
    startup_cost: 10
    usage: 500 pages / d

equipment:  # the ages are assumed
  OPC:
    description: Photoconductor
    life: {weibull: {shape: 1.994, scale: 9542 pages}}
    job: {action: advance, cost: 18.36, duration: 7 min}
    age: 4000 pages
  LSR:
    life: {weibull: {shape: 2.794, scale: 14082 pages}}
    job: {cost: 57.48, duration: 45 min}
    age: 9000 pages
  MIX:
    life: {weibull: {shape: 1.281, scale: 31639 pages}}
    job: {action: change, cost: 17.67, duration: 20 min}
    age: 20000 pages

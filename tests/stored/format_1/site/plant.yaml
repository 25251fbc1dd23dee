# yaml-language-server: $schema=../../schemas/plant.schema.json
#
# ILLUSTRATIVE. This site is invented, and none of its figures is design data.
#
# 1,200 t/d of ammonia from natural gas, and 1,500 t/d of granular urea from part of it.
# The last turnaround was in September 2025, and the last short stop in September 2026.
format: 1
name: Ammonia and urea site (illustrative)
currency: EUR
as_of: 2027-01-04
notice: 6 weeks
discount_rate: 8%

include: [classes.yaml, protections.yaml, upkeep.yaml]
register: register.csv

# Each margin stands once, at the unit that earns it. Start-ups are mostly gas burnt for no product.
units:
  utilities:
    description: Boiler feed water, steam, cooling water, instrument air and power
    lost_production: 0 / h
    startup_cost: 20000
    needs: {vote: 2, of: [P-110A, P-110B, P-110C]}  # the register adds the rest
  syngas:
    description: Desulphurisation, reforming, shift, CO2 removal and methanation
    lost_production: 600 / h  # export steam and merchant CO2
    startup_cost: 220000
    fed_by: {utilities: {buffer: 0 h}}
  synthesis:
    description: Compression, the loop, refrigeration and storage
    lost_production: 8000 / h  # 50 t/h at 160 a tonne over gas
    startup_cost: 60000
    fed_by: {syngas: {buffer: 0 h}}
    season: &fertiliser {feb: 1.15, mar: 1.35, apr: 1.35, may: 1.2, jul: 0.75, aug: 0.75, sep: 0.85}
  urea:
    description: Urea melt. While it is down, the ammonia goes to the tank and is sold.
    lost_production: 2500 / h  # 62 t/h at 40 a tonne over its ammonia
    startup_cost: 35000
    fed_by:
      syngas: {buffer: 0 h}     # CO2 is not stored
      synthesis: {buffer: 5 d}  # ammonia comes from the tank
    season: *fertiliser
  granulation:
    description: Granulation and dispatch. It can stop alone, while the melt is sold as solution.
    lost_production: 1100 / h
    startup_cost: 5000
    fed_by: {urea: {buffer: 8 h}}
    season: *fertiliser

crews:
  fitters: {heads: 36, hours_a_day: 10, call_out: 8000}
  boilermakers: {heads: 56, hours_a_day: 10, call_out: 25000}  # with inspectors and cleaners
  instruments: {heads: 10, hours_a_day: 10, call_out: 3000}    # with electricians
  catalyst: {heads: 16, hours_a_day: 12, call_out: 60000}      # contractors for inert entry

access:
  crane: {cost: 30000}
  reformer_box: {cost: 120000}   # cooling, opening and scaffolding the furnace
  loop_purge: {cost: 70000}      # freeing the synthesis loop of gas
  urea_drain: {cost: 25000}      # draining and washing the high-pressure section
  granulator_scaffold: {cost: 9000}

stops:
  fixed:
    statutory_turnaround:
      date: 2029-09-10
      down: &all {utilities: 21 d, syngas: 21 d, synthesis: 21 d, urea: 21 d, granulation: 21 d}
    turnaround_2033: {date: 2033-09-12, down: *all}
    turnaround_2037: {date: 2037-09-14, down: *all}
    turnaround_2041: {date: 2041-09-09, down: *all}
    turnaround_2045: {date: 2045-09-11, down: *all}
  blackouts:
    spring_season: {from: 2027-02-15, to: 2027-05-31, every_year: true}
  min_gap: 12 weeks
  longest: 10 d
  budget:
    {2029: &turnaround 11000000, 2033: *turnaround, 2037: *turnaround, 2041: *turnaround,
     2045: *turnaround, other: 1500000}

# What a cell of the register would hold badly.
equipment:
  G-501-PLATE:
    job: {pinned: 2027-07-05}  # the licensor's engineer is booked

plan: {horizon: 1456 d, step: 14 d}

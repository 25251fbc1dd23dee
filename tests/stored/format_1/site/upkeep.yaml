# yaml-language-server: $schema=../../schemas/plant.schema.json
#
# ILLUSTRATIVE. Fouling, condition monitoring and targets. Every figure and reading is invented.
classes:
  condenser_shell:  # one is cleaned on line while the other two carry the load
    unit: urea
    job: {cost: 3500, duration: 2 d}
    fouling:  # in m2 K / W
      weibull: {ultimate: 6.0e-4, shape: 1.2, scale: 9 months}
      loss: {cost: 60 / d, at: 3.0e-4}
      bank: co2_turbine_condenser
      bank_limit: 3.0e-4
  flame_scanner:
    unit: utilities
    life: {rate: 0.15 / y}
    diagnostic_coverage: 70%
    spurious_rate: 0.2 / y
    job: {cost: 2500, duration: 8 h, labour: {instruments: 4 h}}
    test: {interval: auto, last_tested: 2026-11-02, cost: 150, duration: 1 h}

equipment:
  # Fouling.
  E-408A: {class: condenser_shell, description: CO2 turbine condenser A, last_renewed: 2026-06-15}
  E-408B: {class: condenser_shell, description: CO2 turbine condenser B, last_renewed: 2026-09-07}
  E-408C: {class: condenser_shell, description: CO2 turbine condenser C, last_renewed: 2026-11-30}
  E-213:
    description: Lean and rich solvent exchanger, which has a bypass
    unit: syngas
    stops_unit: false
    last_renewed: 2026-09-14
    job: {cost: 12000, duration: 2 d, labour: {fitters: 60 h}}
    fouling:
      asymptotic: {ultimate: 4.0e-4, scale: 18 months}
      exchanger: {duty: 9 MW, u_clean: 1500, hot: [120, 85], cold: [75, 108], fuel_price: 30 / MWh}
  K-201-ROTOR:
    description: Deposits on the air compressor's rotor, as points of efficiency lost
    unit: syngas
    last_renewed: 2025-09-15
    job: {action: wash, cost: 15000, duration: 24 h, labour: {fitters: 40 h}}
    fouling:
      readings: {2025-12-15: 0.4, 2026-03-16: 0.7, 2026-06-15: 1.2, 2026-09-14: 1.5, 2026-12-14: 1.9}
      fit: linear
      loss: {cost: 110 / d, at: 1}
      limit: 5.5

  # Vibration routes.
  P-402A: {inspection: &route {warning: 8 weeks, cost: 120, detection: 80%, last_inspected: 2026-12-28}}
  P-402B: {inspection: *route}
  K-502: {inspection: *route}

  # Wall thickness, in mm.
  L-401:
    description: Carbamate line to the scrubber
    unit: urea
    life: {weibull: {shape: 4, scale: 20 y}}
    last_renewed: 2017-09-11
    job: {cost: 45000, duration: 3 d, labour: {boilermakers: 120 h}}
    on_failure: {cost: 120000, duration: 6 d}
    condition:
      min: 6.5
      readings: {2017-09-11: 11.1, 2019-09-16: 10.4, 2021-09-13: 9.9, 2023-09-11: 9.1, 2025-09-15: 8.5}

  # The auxiliary boiler's flame failure trip.
  BE-1302A: {class: flame_scanner, description: Auxiliary boiler flame scanner A}
  BE-1302B: {class: flame_scanner, description: Auxiliary boiler flame scanner B}
  XV-1302:
    description: Auxiliary boiler fuel trip valve, stroked part way on line
    unit: utilities
    life: {rate: 0.01 / y}
    last_renewed: 2025-09-15
    max_age: 50 months
    job: {action: overhaul, cost: 6000, duration: 8 h, labour: {instruments: 12 h}}
    test: {interval: auto, last_tested: 2026-11-02, cost: 300, coverage: 85%}

protections:
  boiler_flame_failure:
    unit: utilities
    demand_rate: 0.1 / y
    hazard_cost: 1000000
    target_fdt: 0.009
    needs: {all: [{any: [BE-1302A, BE-1302B], common_cause: 10%}, XV-1302]}
  low_steam_to_carbon: {target_fdt: 0.01}
  tank_overpressure: {target_fdt: 0.002}

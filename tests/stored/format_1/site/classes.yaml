# yaml-language-server: $schema=../../schemas/plant.schema.json
#
# ILLUSTRATIVE. Every cost, duration and life is assumed, except for the lives marked, which are
# second-hand quotations of:
#   [B] Barringer & Associates' Weibull database, which its author offers for teaching only
#   [P] SINTEF's PDS Data Handbook, 2021: dangerous undetected failures
# The duration of a job that stops a unit includes cooling down and starting up.
classes:
  # Pumps and packages, each with its driver. Most have a spare.
  pump:
    life: {weibull: {shape: 1.2, scale: 35000 h}}  # [B]
    job: {action: overhaul, cost: 6000, duration: 24 h, labour: {fitters: 24 h}}
    on_failure: {cost: 11000, duration: 3 d}
  spare_pump:  # starts on demand, so its faults are hidden
    class: pump
    life: {mtbf: 8 y}
    test: {interval: 3 months}
  high_pressure_pump:
    life: {weibull: {shape: 1.9, scale: 5 y}}
    job: {action: overhaul, cost: 32000, duration: 3 d, labour: {fitters: 120 h}}
    on_failure: {cost: 110000, duration: 7 d}
  dosing_pump:
    life: {weibull: {shape: 1.4, scale: 25000 h}}  # [B], a mechanical seal
    job: {action: overhaul, cost: 1200, duration: 8 h, labour: {fitters: 8 h}}
    on_failure: {cost: 1800}
    stops_unit: false
  screw_compressor:
    life: {weibull: {shape: 2.2, scale: 6 y}}
    job: {action: overhaul, cost: 18000, duration: 3 d, labour: {fitters: 60 h}}
    on_failure: {cost: 55000, duration: 7 d}

  # The large machines, which have no spare.
  compressor:
    life: {weibull: {shape: 2.6, scale: 18 y}}
    job:
      action: overhaul
      cost: 320000
      duration: 14 d
      labour: {fitters: 700 h}
      access: crane
      lead_time: 12 months
    on_failure: {cost: 950000, duration: 18 d}
  turbine:
    class: compressor
    life: {weibull: {shape: 2.4, scale: 20 y}}
    job: {cost: 260000, labour: {fitters: 600 h, instruments: 40 h}}
    on_failure: {cost: 800000}
  gas_seals:
    life: {weibull: {shape: 2.5, scale: 9 y}}
    job: {cost: 70000, duration: 3 d, labour: {fitters: 120 h}, lead_time: 5 months}
    on_failure: {cost: 130000, duration: 5 d}
  governor:
    life: {weibull: {shape: 2.2, scale: 7 y}}
    job: {action: overhaul, cost: 14000, duration: 24 h, labour: {fitters: 20 h, instruments: 20 h}}
    on_failure: {cost: 25000, duration: 36 h}
  controls:  # its failures are the spurious trips
    life: {mtbf: 6 y}
    job: {action: repair, cost: 4000, duration: 8 h, labour: {instruments: 12 h}}
    on_failure: {duration: 16 h}
  air_filter:
    life: {weibull: {shape: 4, scale: 3 y}}
    job: {cost: 16000, duration: 8 h, labour: {fitters: 32 h}}
    on_failure: {cost: 22000, duration: 24 h}
  fan:
    life: {weibull: {shape: 2, scale: 9 y}}
    job: {action: overhaul, cost: 15000, duration: 24 h, labour: {fitters: 60 h}}
    on_failure: {cost: 45000, duration: 3 d}
  cooling_fan:
    life: {weibull: {shape: 2, scale: 75000 h}}  # [B], gears
    job:
      action: overhaul
      cost: 9000
      duration: 24 h
      labour: {fitters: 40 h}
      forbidden: {from: 2027-06-01, to: 2027-08-31, every_year: true}  # summer needs every cell
    on_failure: {cost: 35000, duration: 7 d}
    rate_loss: 4%
  motor:
    life: {weibull: {shape: 1.2, scale: 100000 h}}  # [B]
    job: {cost: 9000, duration: 8 h, labour: {instruments: 16 h}}
    on_failure: {cost: 14000, duration: 24 h}
  switchgear:
    life: {weibull: {shape: 1.5, scale: 30 y}}
    job: {action: service, cost: 12000, duration: 24 h, labour: {instruments: 60 h}}
    on_failure: {cost: 60000, duration: 2 d}
  transformer:
    life: {weibull: {shape: 1.1, scale: 200000 h}}  # [B]
    job: {action: overhaul, cost: 40000, duration: 3 d, labour: {instruments: 80 h}}
    on_failure: {cost: 150000, duration: 14 d}

  # The reformer and the catalysts.
  reformer_tubes:
    life: {weibull: {shape: 5, scale: 13 y}}
    job:
      action: retube
      cost: 650000
      duration: 14 d
      labour: {boilermakers: 900 h}
      access: [reformer_box, crane]
      lead_time: 14 months
    on_failure:
      action: pinch tube
      minimal: true
      cost: 60000
      duration: 4 d
      labour: {boilermakers: 60 h}
      access: []
  refractory:
    life: {weibull: {shape: 3, scale: 14 y}}
    job:
      action: reline
      cost: 140000
      duration: 7 d
      labour: {boilermakers: 400 h}
      access: reformer_box
    on_failure: {cost: 300000, duration: 12 d}
  burners:
    life: {weibull: {shape: 2.5, scale: 3 y}}
    job: {action: clean, cost: 5000, duration: 8 h, labour: {fitters: 24 h}}
    on_failure: {cost: 16000, duration: 2 d}
    rate_loss: 5%
  catalyst:
    life: {weibull: {shape: 6, scale: 7 y}}
    job:
      action: recharge
      cost: 400000
      duration: 7 d
      labour: {catalyst: 700 h}
      access: crane
      lead_time: 9 months
    on_failure: {cost: 700000, duration: 14 d}
  long_lived_catalyst:
    class: catalyst
    life: {weibull: {shape: 6, scale: 16 y}}
  loop_catalyst:
    class: catalyst
    life: {weibull: {shape: 6, scale: 22 y}}
    job: {cost: 1400000, duration: 14 d, labour: {catalyst: 1400 h}, access: [crane, loop_purge]}
    on_failure: {cost: 2200000, duration: 28 d}
  guard_bed:  # lead and lag, changed on line
    life: {weibull: {shape: 5, scale: 3 y}}
    job: {action: recharge, cost: 60000, duration: 3 d, labour: {fitters: 90 h}}
    on_failure: {cost: 110000, duration: 7 d}

  # Static equipment. The law sets the inspections: every turnaround, or every second one.
  vessel:
    max_age: 50 months
    job: {action: inspect, cost: 22000, duration: 7 d, labour: {boilermakers: 160 h}}
  clean_vessel:
    class: vessel
    max_age: 98 months
  loop_vessel:
    class: clean_vessel
    job: {cost: 35000, access: loop_purge}
  lined_vessel:
    class: vessel
    job: {cost: 110000, duration: 14 d, labour: {boilermakers: 420 h}, access: urea_drain}
  exchanger:
    life: {weibull: {shape: 3, scale: 32 y}}
    job:
      action: rebundle
      cost: 180000
      duration: 7 d
      labour: {boilermakers: 240 h}
      access: crane
      lead_time: 10 months
    on_failure:
      action: plug tubes
      minimal: true
      cost: 30000
      duration: 4 d
      labour: {boilermakers: 80 h}
      access: []
  waste_heat_boiler:
    class: exchanger
    life: {weibull: {shape: 3, scale: 17 y}}
    job: {cost: 900000, duration: 14 d, labour: {boilermakers: 800 h}, lead_time: 18 months}
    on_failure: {cost: 120000, duration: 8 d}
  cooler:  # fouls on the water side
    life: {weibull: {shape: 3.5, scale: 8 y}}
    job: {action: clean, cost: 9000, duration: 3 d, labour: {boilermakers: 90 h}}
    on_failure: {cost: 20000, duration: 4 d}
  plate_cooler:
    life: {weibull: {shape: 3, scale: 30 months}}
    job: {action: clean, cost: 5000, duration: 24 h, labour: {fitters: 32 h}}
    on_failure: {cost: 12000, duration: 3 d}

  # Valves and analysers.
  control_valve:
    life: {weibull: {shape: 1.8, scale: 18 y}}
    job: {action: overhaul, cost: 5000, duration: 24 h, labour: {instruments: 20 h}}
    on_failure: {cost: 9000}
  letdown_valve:  # erodes
    class: control_valve
    life: {weibull: {shape: 3, scale: 4 y}}
    job: {cost: 16000}
    on_failure: {cost: 32000, duration: 36 h}
  bypassed_valve:
    class: control_valve
    life: {weibull: {shape: 1.3, scale: 12 y}}
    job: {duration: 8 h}
    stops_unit: false
  analyser:
    life: {mtbf: 2 y}
    job: {action: repair, cost: 1500, duration: 8 h, labour: {instruments: 8 h}}
    stops_unit: false

  # Solids handling.
  granulator_part:
    life: {weibull: {shape: 3.2, scale: 30 months}}
    job:
      cost: 18000
      duration: 24 h
      labour: {fitters: 60 h}
      access: granulator_scaffold
    on_failure: {cost: 30000, duration: 3 d}
  conveyor:
    life: {weibull: {shape: 2.4, scale: 5 y}}
    job: {action: rebelt, cost: 11000, duration: 24 h, labour: {fitters: 48 h}}
    on_failure: {cost: 20000, duration: 2 d}
  screen:
    life: {weibull: {shape: 2.8, scale: 2 y}}
    job: {action: remesh, cost: 4000, duration: 8 h, labour: {fitters: 16 h}}
    on_failure: {cost: 7000, duration: 24 h}
    rate_loss: 50%
  crusher:
    class: screen
    life: {weibull: {shape: 2.5, scale: 3 y}}
    job: {action: regrind, cost: 12000}
    on_failure: {cost: 24000, duration: 2 d}

  # Protective devices.
  transmitter:
    life: {rate: 0.48e-6 / h}  # [P], pressure
    job: {cost: 1800, duration: 8 h, labour: {instruments: 6 h}}
    test: {interval: 1 y, cost: 200, duration: 2 h}
  level_transmitter: {class: transmitter, life: {rate: 1.9e-6 / h}}        # [P]
  flow_transmitter: {class: transmitter, life: {rate: 1.4e-6 / h}}         # [P]
  temperature_transmitter: {class: transmitter, life: {rate: 0.1e-6 / h}}  # [P]
  speed_probe: {class: transmitter, life: {rate: 0.5e-6 / h}}
  trip_valve:
    life: {rate: 2.6e-6 / h}  # [P], with its solenoid
    job: {action: overhaul, cost: 9000, duration: 24 h, labour: {instruments: 20 h}}
    test: {interval: 26 months, cost: 900, duration: 8 h, offline: true, labour: {instruments: 8 h}}
  fuel_valve:
    class: trip_valve
    test: {interval: 15 months}
  logic_solver:
    life: {rate: 0.05e-6 / h}
    job: {action: repair, cost: 6000, duration: 8 h, labour: {instruments: 8 h}}
    test: {interval: 50 months, cost: 8000, duration: 24 h, offline: true, labour: {instruments: 60 h}}
  relief_valve:
    life: {rate: 1.9e-6 / h}  # [P]
    job: {action: overhaul, cost: 4500, duration: 24 h, labour: {fitters: 12 h}}
    test: {interval: 50 months, cost: 1500, duration: 24 h, offline: true, labour: {fitters: 12 h}}
  twin_relief_valve:  # on a changeover valve, so it is tested on line
    class: relief_valve
    test: {interval: 2 y, offline: false}
  emergency_set:
    life: {mtbf: 5 y}
    job: {action: repair, cost: 5000, duration: 24 h, labour: {fitters: 16 h}}
    test: {interval: 1 month}

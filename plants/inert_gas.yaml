# yaml-language-server: $schema=../schemas/plant.schema.json
#
# The whole inert gas generator of Kabir (1980), chapter 8, with all six roles.
# Figures are his (section 8.5) unless they are marked "assumed". He shortened the lives of the
# machines to fit his computer, so this plant stops far more often than a real one would.
format: 1
name: Inert gas generator
currency: GBP
as_of: 2027-01-04

units:
  generator:
    lost_production: 500 / h
    startup_cost: 500
  main_plant:
    lost_production: 1000 / h
    fed_by:
      generator: {buffer: 48 h}  # the pressurised store

classes:
  rotating:
    unit: generator
    life: {weibull: {shape: 2, scale: 30 d}}
    job: {cost: 100, duration: 26 h}
    max_age: 30 d
    age: 20 d
  controller:
    unit: generator
    life: {rate: 0.29 / y}
    job: {action: repair, cost: 50, duration: 27 h}
    test: {interval: 60 d, since: 30 d}
  control_valve:
    class: controller
    life: {rate: 0.65 / y}
    test: {interval: 45 d, since: 25 d}
  trip_logic:
    unit: generator
    job: {action: repair, cost: 50, duration: 15.5 h}
    test: {interval: 30 d, since: 15 d}
  trip_switch:
    class: trip_logic
    life: {rate: 0.75 / y}
    job: {duration: 27 h}
  analyser:  # all figures assumed
    unit: generator
    life: {rate: 2.5 / y}
    job: {action: repair, cost: 120, duration: 24 h}
    test: {interval: 30 d, since: 10 d}
  thermocouple:  # all figures assumed
    unit: generator
    life: {rate: 0.5 / y}
    job: {cost: 30, duration: 4 h}
    test: {interval: 60 d, since: 10 d}
  flow_transmitter:  # all figures assumed
    unit: generator
    stops_unit: false
    life: {rate: 1 / y}
    job: {action: repair, cost: 40, duration: 4 h}
    test: {interval: 90 d, since: 40 d}
  trip_valve:  # all figures assumed
    unit: generator
    life: {rate: 0.1 / y}
    job: {action: repair, cost: 150, duration: 12 h}
    test: {interval: 90 d, since: 50 d, cost: 40, duration: 4 h, offline: true}

equipment:
  P1: {class: rotating, description: Air blower}
  P2: {class: rotating, description: Pump}
  P3: {class: rotating, description: Compressor}
  R1:
    description: Reactor catalyst
    unit: generator
    life: {weibull: {shape: 2, scale: 40 d}}
    job: {cost: 500, duration: 72 h}
    max_age: 30 d
    age: 20 d  # assumed: in the source it has just failed
  HE1:
    description: Product cooler
    unit: generator
    life: {weibull: {shape: 2, scale: 40 d}}
    job: {action: clean, cost: 200, duration: 48 h}
    age: 25 d
  FC: {class: controller, description: Flow controller}
  FrC: {class: controller, description: Flow ratio controller}
  CV1: {class: control_valve, description: Air control valve}
  CV2: {class: control_valve, description: Reagent control valve}
  relay: {class: trip_logic, life: {rate: 0.10 / y}}
  Z: {class: trip_logic, description: Trip switch, life: {rate: 0.30 / y}}
  QZ: {class: trip_switch, description: Analyser switch}
  TZ: {class: trip_switch, description: Temperature switch, demand_rate: 2.61 / y}
  Q1: {class: analyser, description: Oxygen analyser}
  Q2: {class: analyser, description: Oxygen analyser}
  Q3: {class: analyser, description: Oxygen analyser}
  T1: {class: thermocouple, description: Reactor outlet thermocouple}
  T2: {class: thermocouple, description: Reactor outlet thermocouple}
  FTr1: {class: flow_transmitter, description: Air flow transmitter}
  FTr2: {class: flow_transmitter, description: Reagent flow transmitter}
  TV1: {class: trip_valve, description: Trip valve}
  TV2: {class: trip_valve, description: Trip valve}
  TV3: {class: trip_valve, description: Trip valve, stops_unit: false}  # assumed to be outside the trip

protections:
  oxygen_in_product:
    unit: generator
    hazard_cost: 100000
    demand_rate: 3.34 / y
    needs:
      all:
        - relay
        - Z
        - any: [TV1, TV2]  # assumed: either valve shuts off the product
        - any:
            - all: [QZ, {vote: 2, of: [Q1, Q2, Q3]}]
            - all: [TZ, {any: [T1, T2]}]

plan:
  horizon: 1 y
  step: 10 d

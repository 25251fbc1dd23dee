# yaml-language-server: $schema=../../schemas/plant.schema.json
#
# ILLUSTRATIVE. The demand rates and hazard costs are assumed, and this is no safety study.
protections:
  # Trips: the logic, two of three sensors, and the valves.
  low_steam_to_carbon:
    unit: syngas
    demand_rate: 0.2 / y
    hazard_cost: 4000000
    needs:
      all:
        - UZ-200
        - {vote: 2, of: [FT-2101A, FT-2101B, FT-2101C], common_cause: 10%}
        - {any: [XV-2101A, XV-2101B], common_cause: 8%}
  furnace_high_pressure:
    unit: syngas
    demand_rate: 0.1 / y
    hazard_cost: 8000000
    needs:
      all:
        - UZ-200
        - {vote: 2, of: [PT-2102A, PT-2102B, PT-2102C], common_cause: 10%}
        - {any: [XV-2102A, XV-2102B], common_cause: 8%}
  steam_drum_low_level:
    unit: syngas
    demand_rate: 0.1 / y
    hazard_cost: 6000000
    needs:
      all:
        - UZ-200
        - {vote: 2, of: [LT-2103A, LT-2103B, LT-2103C], common_cause: 10%}
        - {any: [XV-2102A, XV-2102B], common_cause: 8%}
  process_air_low_flow:
    unit: syngas
    demand_rate: 0.2 / y
    hazard_cost: 2000000
    needs:
      all:
        - UZ-200
        - {vote: 2, of: [FT-2104A, FT-2104B, FT-2104C], common_cause: 10%}
        - XV-2104
  absorber_low_level:
    unit: syngas
    demand_rate: 0.1 / y
    hazard_cost: 2000000
    needs:
      all:
        - UZ-200
        - {vote: 2, of: [LT-2105A, LT-2105B, LT-2105C], common_cause: 10%}
        - XV-2105
  methanator_runaway:
    unit: syngas
    demand_rate: 0.05 / y
    hazard_cost: 5000000
    needs:
      all:
        - UZ-200
        - {vote: 2, of: [TT-2106A, TT-2106B, TT-2106C], common_cause: 10%}
        - XV-2106
  turbine_overspeed:
    unit: synthesis
    demand_rate: 0.03 / y
    hazard_cost: 12000000
    needs:
      all:
        - UZ-300
        - {vote: 2, of: [ST-3101A, ST-3101B, ST-3101C], common_cause: 10%}
        - XV-3101
  suction_drum_high_level:
    unit: synthesis
    demand_rate: 0.05 / y
    hazard_cost: 4000000
    needs:
      all:
        - UZ-300
        - {vote: 2, of: [LT-3102A, LT-3102B, LT-3102C], common_cause: 10%}
        - XV-3101
  separator_low_level:
    unit: synthesis
    demand_rate: 0.1 / y
    hazard_cost: 2000000
    needs:
      all:
        - UZ-300
        - {vote: 2, of: [LT-3103A, LT-3103B, LT-3103C], common_cause: 10%}
        - XV-3103
  urea_high_pressure:
    unit: urea
    demand_rate: 0.2 / y
    hazard_cost: 1000000
    needs:
      all:
        - UZ-400
        - {vote: 2, of: [PT-4101A, PT-4101B, PT-4101C], common_cause: 10%}
        - XV-4101
        - XV-4102

  # Relief valves and emergency sets.
  boiler_overpressure:
    unit: utilities
    demand_rate: 0.1 / y
    hazard_cost: 3000000
    needs: {any: [PSV-1301A, PSV-1301B], common_cause: 7%}
  steam_header_overpressure:
    unit: utilities
    demand_rate: 0.1 / y
    hazard_cost: 1000000
    needs: PSV-1011
  fire_water:
    unit: utilities
    demand_rate: 0.02 / y
    hazard_cost: 15000000
    needs: {any: [P-150A, P-150B], common_cause: 5%}
  emergency_power:
    unit: utilities
    demand_rate: 0.2 / y
    hazard_cost: 1000000
    needs: EG-145
  steam_drum_overpressure:
    unit: syngas
    demand_rate: 0.1 / y
    hazard_cost: 8000000
    needs: {any: [PSV-2201A, PSV-2201B], common_cause: 7%}
  front_end_overpressure:
    unit: syngas
    demand_rate: 0.02 / y
    hazard_cost: 6000000
    needs: PSV-2202
  flash_drum_overpressure:
    unit: syngas
    demand_rate: 0.01 / y
    hazard_cost: 3000000
    needs: PSV-2203
  loop_overpressure:
    unit: synthesis
    demand_rate: 0.01 / y
    hazard_cost: 10000000
    needs: PSV-3201
  letdown_drum_overpressure:
    unit: synthesis
    demand_rate: 0.01 / y
    hazard_cost: 6000000
    needs: PSV-3202
  tank_overpressure:
    unit: synthesis
    demand_rate: 0.02 / y
    hazard_cost: 30000000
    needs: {any: [PSV-3203A, PSV-3203B], common_cause: 7%}
  urea_overpressure:
    unit: urea
    demand_rate: 0.02 / y
    hazard_cost: 10000000
    needs: {any: [PSV-4201A, PSV-4201B], common_cause: 7%}
  rectifier_overpressure:
    unit: urea
    demand_rate: 0.05 / y
    hazard_cost: 1000000
    needs: PSV-4202

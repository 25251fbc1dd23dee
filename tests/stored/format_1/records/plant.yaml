# yaml-language-server: $schema=plant.schema.json
#
# A plant whose equipment, lives and ages come from its work orders, which are synthetic:
#   plantopt fit work_orders.csv --mapping mapping.yaml --out lives.yaml
# The costs and durations are assumed.
format: 1
name: Solvent recovery
currency: EUR
as_of: 2025-12-31  # the day of the export
notice: 2 weeks
include: [lives.yaml]

units:
  recovery: {lost_production: 600 / h, startup_cost: 5000}

# lives.yaml has a class for each part, with its life. The jobs are added here.
classes:
  seal:
    job: {cost: 2600, duration: 8 h}
    on_failure: {cost: 4500, duration: 20 h}
  bearing:
    job: {cost: 1900, duration: 12 h}
    on_failure: {cost: 7000, duration: 36 h}
  belt:
    job: {cost: 450, duration: 3 h}
    on_failure: {cost: 800, duration: 8 h}
  positioner:
    job: {cost: 1300, duration: 4 h}

plan:
  horizon: 3 y

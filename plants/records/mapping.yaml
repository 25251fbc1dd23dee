# How to read work_orders.csv, a synthetic export. Its SAP headings are recognised as they are.
format: 1
end: 2025-12-31            # the day of the export: every asset was still running

codes:
  ZM01: failure            # breakdown
  ZM02: planned            # planned renewal
  ZM03: ignore             # routine service, which renews nothing

parts:                     # an order renews the parts that its text names
  seal: [seal]
  bearing: [bearing, brg]
  belt: [belt]
  positioner: [positioner, posnr]

words:
  ignore: [check, inspect*]
  renews_all: [overhaul]

merge_within: 3 d          # a crane or a second trade often has an order of its own

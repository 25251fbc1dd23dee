# site.yaml
end: 2025-12-31   # the day of the export
codes: {ZM01: failure, ZM02: planned, ZM03: ignore}
parts:
  seal: [seal]
  bearing: [bearing, brg]
  belt: [belt]
  positioner: [positioner, posnr]
words:
  ignore: [check, inspect*]
  renews_all: [overhaul]
merge_within: 3 d

# Lives and ages that `plantopt fit` found in work_orders.csv.
# Include this in the plant file, and give jobs and any changes there.
classes:
  # Failures: 11. Suspensions: 19. Wear-out: shown. Replacing by age can pay, if a failure costs
  # more than a planned job.
  bearing:
    life:
      weibull: {shape: 3.94152, scale: 1417.18 d}
      uncertainty: {scale: 0.07695, shape: 0.2321, correlation: -0.1089}
  # Failures: 19. Suspensions: 9. Wear-out: shown. Replacing by age can pay, if a failure costs
  # more than a planned job.
  belt:
    life:
      weibull: {shape: 5.0845, scale: 462.505 d}
      uncertainty: {scale: 0.04603, shape: 0.1698, correlation: 0.1974}
  # Failures: 13. Suspensions: 4. Wear-out: not shown. These records give no reason to replace by
  # age.
  positioner:
    life:
      weibull: {shape: 0.870613, scale: 657.458 d}
      uncertainty: {scale: 0.3246, shape: 0.2198, correlation: 0.1918}
  # Failures: 33. Suspensions: 21. Wear-out: shown. Replacing by age can pay, if a failure costs
  # more than a planned job.
  seal:
    life:
      weibull: {shape: 1.99513, scale: 719.329 d}
      uncertainty: {scale: 0.08727, shape: 0.1391, correlation: -0.02092}
equipment:
  FV-110 positioner: {class: positioner, last_renewed: 2025-07-22}
  FV-120 positioner: {class: positioner, last_renewed: 2017-10-06}
  FV-210 positioner: {class: positioner, last_renewed: 2025-05-04}
  FV-220 positioner: {class: positioner, last_renewed: 2025-05-30}
  K-301 belt: {class: belt, last_renewed: 2025-06-18}
  K-302 belt: {class: belt, last_renewed: 2024-06-20}
  K-303 belt: {class: belt, last_renewed: 2025-12-12}
  P-101 bearing: {class: bearing, last_renewed: 2024-11-08}
  P-101 seal: {class: seal, last_renewed: 2025-02-13}
  P-102 bearing: {class: bearing, last_renewed: 2023-01-27}
  P-102 seal: {class: seal, last_renewed: 2025-06-22}
  P-103 bearing: {class: bearing, last_renewed: 2025-09-03}
  P-103 seal: {class: seal, last_renewed: 2025-09-03}
  P-104 bearing: {class: bearing, last_renewed: 2025-08-23}
  P-104 seal: {class: seal, last_renewed: 2024-04-15}
  P-201 bearing: {class: bearing, last_renewed: 2024-08-23}
  P-201 seal: {class: seal, last_renewed: 2025-09-19}
  P-202 bearing: {class: bearing, last_renewed: 2023-01-09}
  P-202 seal: {class: seal, last_renewed: 2025-06-29}
  P-203 bearing: {class: bearing, last_renewed: 2024-11-29}
  P-203 seal: {class: seal, last_renewed: 2025-03-27}
  P-204 bearing: {class: bearing, last_renewed: 2023-05-17}
  P-204 seal: {class: seal, last_renewed: 2023-05-17}

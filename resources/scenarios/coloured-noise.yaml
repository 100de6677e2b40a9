# As `features`, with slowly wandering pixel noise on top of the white noise.
version: 1
duration: 30
output: measurements
flight:
  shape: eight
  rests: [[0, 2]]
faults:
  - {kind: coloured-noise, sigma: 2, tau: 0.5}

# As `features`, but 8 % of the measurements are false matches.
version: 1
duration: 30
output: measurements
flight:
  shape: eight
  rests: [[0, 2]]
faults:
  - {kind: false-matches, share: 0.08}

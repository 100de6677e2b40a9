# As `features`, but at 12 s both biases of the IMU jump, in directions that the seed picks.
version: 1
duration: 30
output: measurements
flight:
  shape: eight
  rests: [[0, 2]]
faults:
  - {kind: accel-bias, from: 12, size: 0.5}
  - {kind: gyro-bias, from: 12, size: 0.02}

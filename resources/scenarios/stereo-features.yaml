# `features-short` with two cameras 20 cm apart and no IMU, for lessons.
version: 1
duration: 20
output: measurements
flight:
  shape: eight
  rests: [[0, 2]]
cameras:
  - position: [0.06, 0.1, -0.01]
  - position: [0.06, -0.1, -0.01]
imu: false

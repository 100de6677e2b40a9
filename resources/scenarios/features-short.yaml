# The first 20 s of `features`, for lessons.
version: 1
duration: 20
output: measurements
flight:
  shape: eight
  rests: [[0, 2]]

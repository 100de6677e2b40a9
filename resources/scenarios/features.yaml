# A figure of eight from rest, as measurements of landmarks with known identities.
version: 1
duration: 30
output: measurements
flight:
  shape: eight
  rests: [[0, 2]]

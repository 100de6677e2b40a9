# Turns on the spot, so that depth cannot be observed.
version: 1
duration: 20
output: images
flight:
  shape: spin
  speed: 1.5
  rests: [[0, 2]]

# Flies, stands still for 30 s, flies on, and stops again.
version: 1
duration: 60
output: images
flight:
  shape: circle
  rests: [[0, 2], [14, 44], [57, 60]]

# A figure of eight through a hall, from rest, with rendered images.
version: 1
duration: 40
output: images
flight:
  shape: eight
  rests: [[0, 1.5]]

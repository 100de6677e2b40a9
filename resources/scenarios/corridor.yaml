# Straight ahead through a long hall, where the middle of the image has little parallax.
version: 1
duration: 30
output: images
flight:
  shape: straight
  rests: [[0, 2]]

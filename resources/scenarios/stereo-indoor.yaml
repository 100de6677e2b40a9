# An unrectified stereo rig with a baseline of 11 cm, which moves and then stands still.
version: 1
duration: 22
output: images
flight:
  shape: eight
  rests: [[0, 1], [16, 22]]
cameras:
  - position: [0.06, 0.055, -0.01]
  - position: [0.061, -0.055, -0.009]
    orientation: [0.4898, -0.5165, 0.5134, -0.4792]
    focal_length: [424, 423]
    principal_point: [315, 243]
    distortion: [-0.175, 0.048, -0.0003, 0.0002, 0]

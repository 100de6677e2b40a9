# After section 5 of Kobzili, Allam and Larbes (2023): a 320x240 camera, known association and
# non-Gaussian pixel noise. The paper names no distribution; Student's t is our interpretation.
version: 1
duration: 30
output: measurements
flight:
  shape: wander
  rests: [[0, 2]]
cameras:
  - {width: 320, height: 240}
measurements:
  noise: 0
faults:
  - {kind: heavy-tails, scale: 1, dof: 3}

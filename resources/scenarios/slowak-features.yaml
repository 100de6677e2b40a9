# The flight of `slowak`, as measurements of landmarks with known identities.
version: 1
duration: 75
frame_rate: 15
output: measurements
world: {kind: ground, relief: 0}
flight: {shape: loops, radius: 16, speed: 5.6, sway: 0, height: 10, gimbal: true, rests: [[0, 2]]}
cameras:
  - width: 320
    height: 240
    focal_length: [220, 220]
    distortion: [-0.08, 0.02, 0, 0, 0]
    position: [0, 0, 0]
    orientation: [0, 0.7071, -0.7071, 0]
barometer: true
range_finder: true
attitude: true
measurements: {landmarks: 2500, noise: 0.7}

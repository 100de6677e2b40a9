# The first lap and a fifth of `two-loops-drift`, for lessons.
version: 1
duration: 36
frame_rate: 15
output: images
world: {kind: ground}
flight: {shape: circle, radius: 15, speed: 3.4, height: 10, gimbal: true, rests: [[0, 2]]}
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
faults:
  - {kind: attitude-drift, from: 2, rate: 0.3}

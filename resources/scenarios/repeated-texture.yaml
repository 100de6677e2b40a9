# A lap and a quarter over four copies of one patch of ground, which tempt false loop closures.
# The one true loop begins at 47 s.
version: 1
duration: 60
frame_rate: 15
output: images
world: {kind: ground, copies: 4}
flight: {shape: circle, radius: 35, speed: 5, height: 10, gimbal: true, rests: [[0, 2]]}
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

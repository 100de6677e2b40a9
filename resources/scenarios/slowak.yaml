# After section 3.1 of Słowak and Kaniewski (2023): 75 s at constant altitude over a plane, looking
# down, with four loops to close. Route, height and sensors are ours. The paper uses camera and IMU.
version: 1
duration: 75
frame_rate: 15
output: images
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

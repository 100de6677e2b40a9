version: 1
name: every key
seed: 7
duration: 2
frame_rate: 10
output: images
world: {kind: ground, traffic: false, relief: 0.25, copies: 0}
flight: {shape: circle, radius: 5, speed: 1.5, height: 6, sway: 0.5, rests: [[0, 0.5]], gimbal: true}
cameras:
  - width: 160
    height: 120
    focal_length: [110, 111]
    principal_point: [81, 59]
    lens: equidistant
    distortion: [0.01, -0.002, 0.0003, -0.0001, 0]
    position: [0.05, 0.1, -0.02]
    orientation: [0, 1, 0, 0]
  - width: 160
    height: 120
    focal_length: [112, 113]
    principal_point: [79, 61]
    lens: radial_tangential
    distortion: [-0.1, 0.03, 0.0002, -0.0003, 0]
    position: [0.25, 0.1, -0.02]
    orientation: [0, 1, 0, 0]
imu:
  rate: 100
  gyro_noise: 0.0002
  gyro_bias_walk: 0.00003
  gyro_bias_sigma: 0.004
  accel_noise: 0.0025
  accel_bias_walk: 0.002
  accel_bias_sigma: 0.04
barometer: {rate: 4, noise: 0.3, position: [0.1, 0, 0]}
range_finder: {rate: 8, noise: 0.06, beam_width: 0.4, position: [0, 0.1, 0], orientation: [0, 1, 0, 0]}
attitude: {rate: 20, noise: 0.003}
measurements: {landmarks: 500, noise: 0.5}
images: {noise: 2}
faults:
  - {kind: gyro-bias, from: 1, to: 1.5, size: 0.03}

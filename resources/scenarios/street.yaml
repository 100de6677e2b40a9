# A kilometre round a city block and 100 m along the start again, in traffic, with a rig like KITTI's.
version: 1
duration: 110
frame_rate: 10
output: images
world: {kind: street}
flight: {shape: block, radius: 128, speed: 10, height: 1.65}
cameras:
  - &left
    width: 620
    height: 188
    focal_length: [360, 360]
    principal_point: [304, 92]
    distortion: [0, 0, 0, 0, 0]
    position: [0, 0, 0]
    orientation: [0.5, -0.5, 0.5, -0.5]
  - {<<: *left, position: [0, -0.54, 0]}
imu: false

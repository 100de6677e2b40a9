# A slamscope session. Paths are relative to this file.
version: 1
input:
  source: "sim:scenario.yaml"
  seed: 3
runs:
  - name: "ekf, \"tuned\" ψ"
    estimator: ekf
    seed: 1
    first_frame: 1
    last_frame: 6
    parameters:
      association: "descriptor"
      descriptor.type: "polynomial"
      filter.error: "standard"
      filter.hold_still: false
      filter.pixel_sigma: 1.25
      gate.enabled: false
      gate.sigma: 3.75
      image.width: 1
      imu.accel_bias_sigma: 0.1875
      imu.enabled: true
      imu.gyro_bias_sigma: 0.125
      imu.low_pass: 1
      imu.mu: 0.98
      imu.noise_scale: 1.25
      imu.vibration_share: 0.0625
      imu.walk_scale: 1.25
      init.from_truth: true
      init.max_seconds: 2.5
      init.min_seconds: 1.25
      init.restart: false
      init.scale_sigma: 0.125
      keypoint.count: 1001
      keypoint.levels: 5
      keypoint.threshold: 9
      map.depth_spread: 2.5
      map.drift: 0.625
      map.features_per_frame: 51
      map.initial_depth: 5
      map.max_dormant: 3001
      map.max_landmarks: 81
      map.max_misses: 4
      map.partial_update: true
      map.predict_threshold: 11
      match.max_distance: 65
      motion.angular_noise: 1.875
      motion.linear_noise: 0.1875
      recovery.drift_sigma: 7
      recovery.enabled: true
      recovery.share: 0.3125
      track.anchored: false
      track.count: 121
      track.epipolar_tolerance: 0.875
      track.min_correlation: 0.882
      track.use_gyro: false
    changes:
      - {frame: 3, key: gate.sigma, value: 3}
      - {frame: 4, key: filter.pixel_sigma, value: 1}
    faults:
      - {kind: heavy-tails, from: 0.1, scale: 1.5, dof: 4}
      - {kind: coloured-noise, from: 0.2, to: 0.6, sigma: 1.5, tau: 0.25}
      - {kind: pixel-bias, from: 0.3, size: 2, x: 1, y: -1}
      - {kind: false-matches, from: 0, to: 1, share: 0.1, distance: 30}
  - name: "svsf, \"tuned\" ψ"
    estimator: svsf
    seed: 2
    first_frame: 1
    last_frame: 6
    parameters:
      association: "descriptor"
      descriptor.type: "polynomial"
      filter.error: "standard"
      filter.hold_still: false
      filter.pixel_sigma: 1.25
      gate.enabled: false
      gate.sigma: 3.75
      image.width: 1
      imu.accel_bias_sigma: 0.1875
      imu.enabled: true
      imu.gyro_bias_sigma: 0.125
      imu.low_pass: 1
      imu.mu: 0.98
      imu.noise_scale: 1.25
      imu.vibration_share: 0.0625
      imu.walk_scale: 1.25
      init.from_truth: true
      init.max_seconds: 2.5
      init.min_seconds: 1.25
      init.restart: false
      init.scale_sigma: 0.125
      keypoint.count: 1001
      keypoint.levels: 5
      keypoint.threshold: 9
      map.depth_spread: 2.5
      map.drift: 0.625
      map.features_per_frame: 51
      map.initial_depth: 5
      map.max_dormant: 3001
      map.max_landmarks: 81
      map.max_misses: 4
      map.partial_update: false
      map.predict_threshold: 11
      match.max_distance: 65
      motion.angular_noise: 1.875
      motion.linear_noise: 0.1875
      recovery.drift_sigma: 7
      recovery.enabled: true
      recovery.share: 0.3125
      svsf.gamma: 0.625
      svsf.inverse: "moore-penrose"
      svsf.psi: 1.25
      svsf.switching: "sign"
      track.anchored: false
      track.count: 121
      track.epipolar_tolerance: 0.875
      track.min_correlation: 0.882
      track.use_gyro: false
    changes:
      - {frame: 3, key: svsf.psi, value: 1}
      - {frame: 4, key: svsf.gamma, value: 0.5}
  - name: "asvsf, \"tuned\" ψ"
    estimator: asvsf
    seed: 3
    first_frame: 1
    last_frame: 6
    parameters:
      association: "descriptor"
      descriptor.type: "polynomial"
      filter.error: "standard"
      filter.hold_still: false
      filter.pixel_sigma: 1.25
      gate.enabled: false
      gate.sigma: 3.75
      image.width: 1
      imu.accel_bias_sigma: 0.1875
      imu.enabled: true
      imu.gyro_bias_sigma: 0.125
      imu.low_pass: 1
      imu.mu: 0.98
      imu.noise_scale: 1.25
      imu.vibration_share: 0.0625
      imu.walk_scale: 1.25
      init.from_truth: true
      init.max_seconds: 2.5
      init.min_seconds: 1.25
      init.restart: false
      init.scale_sigma: 0.125
      keypoint.count: 1001
      keypoint.levels: 5
      keypoint.threshold: 9
      map.depth_spread: 2.5
      map.drift: 0.625
      map.features_per_frame: 51
      map.initial_depth: 5
      map.max_dormant: 3001
      map.max_landmarks: 81
      map.max_misses: 4
      map.partial_update: false
      map.predict_threshold: 11
      match.max_distance: 65
      motion.angular_noise: 1.875
      motion.linear_noise: 0.1875
      recovery.drift_sigma: 7
      recovery.enabled: false
      recovery.share: 0.3125
      svsf.gamma: 0.625
      svsf.limit_layer: false
      svsf.psi: 62.5
      svsf.switching: "sign"
      track.anchored: false
      track.count: 121
      track.epipolar_tolerance: 0.875
      track.min_correlation: 0.882
      track.use_gyro: false
    changes:
      - {frame: 3, key: svsf.psi, value: 50}
      - {frame: 4, key: svsf.gamma, value: 0.5}
  - name: "imu, \"tuned\" ψ"
    estimator: imu
    seed: 4
    first_frame: 1
    last_frame: 6
    parameters:
      imu.accel_bias_sigma: 0.1875
      imu.gyro_bias_sigma: 0.125
      imu.low_pass: 1
      imu.mu: 0.98
      imu.noise_scale: 1.25
      imu.vibration_share: 0.0625
      imu.walk_scale: 1.25
      init.from_truth: true
    changes:
      - {frame: 3, key: imu.noise_scale, value: 1}
      - {frame: 4, key: imu.walk_scale, value: 1}
    faults:
      - {kind: accel-bias, from: 0.5, size: 0.25, x: 0, y: 0, z: 0}
      - {kind: gyro-bias, from: 0.4, to: 0.8, size: 0.02, x: 0.01, y: 0, z: -0.01}
  - name: "stereo-ekf, \"tuned\" ψ"
    estimator: stereo-ekf
    seed: 5
    first_frame: 1
    last_frame: 6
    parameters:
      descriptor.type: "polynomial"
      filter.error: "standard"
      filter.pixel_sigma: 1.25
      gate.enabled: false
      gate.sigma: 3.75
      keypoint.count: 251
      keypoint.levels: 2
      keypoint.threshold: 16
      map.features_per_frame: 51
      map.max_misses: 4
      map.predict_threshold: 11
      odometry.acceleration: 5
      odometry.angular_acceleration: 5
      odometry.hypotheses: 41
      odometry.noise_scale: 1.25
      stereo.align: false
      stereo.max_depth: 201
      stereo.max_disparity: 0.1875
      stereo.min_correlation: 0.882
      stereo.patch_size: 12
      stereo.search: "left"
      stereo.shared_noise: 0.375
      stereo.update_interval: 2
      track.anchored: false
      track.count: 201
      track.epipolar_tolerance: 0.875
      track.min_correlation: 0.882
    changes:
      - {frame: 3, key: gate.sigma, value: 3}
      - {frame: 4, key: filter.pixel_sigma, value: 1}
  - name: "hybrid, \"tuned\" ψ"
    estimator: hybrid
    seed: 6
    first_frame: 1
    last_frame: 6
    parameters:
      anchor.count: 31
      anchor.lambda: 0.125
      association: "descriptor"
      descriptor.type: "polynomial"
      filter.error: "standard"
      filter.hold_still: false
      filter.pixel_sigma: 1.25
      gate.enabled: false
      gate.sigma: 3.75
      gimbal.acceleration: 2.5
      gimbal.attitude_noise: 2
      gimbal.hypotheses: 13
      gimbal.landmarks: 41
      ground.relief_inside: 0.05
      ground.relief_outside: 0.1875
      hybrid.local: "gimbal"
      image.width: 1
      imu.accel_bias_sigma: 0.1875
      imu.enabled: true
      imu.gyro_bias_sigma: 0.125
      imu.low_pass: 1
      imu.mu: 0.98
      imu.noise_scale: 1.25
      imu.vibration_share: 0.0625
      imu.walk_scale: 1.25
      init.from_truth: true
      init.max_seconds: 2.5
      init.min_seconds: 1.25
      init.restart: false
      init.scale_sigma: 0.125
      keyframe.min_matches: 11
      keyframe.min_overlap: 0.75
      keyframe.spacing: 0.1875
      keypoint.count: 301
      keypoint.levels: 4
      keypoint.threshold: 9
      loop.consecutive: 4
      loop.enabled: false
      loop.max_drift: 10
      loop.min_anchors: 11
      loop.min_matches: 16
      loop.search: "all"
      map.depth_spread: 2.5
      map.drift: 0.625
      map.features_per_frame: 51
      map.initial_depth: 5
      map.max_dormant: 3001
      map.max_landmarks: 81
      map.max_misses: 4
      map.partial_update: true
      map.predict_threshold: 11
      mapping.align_stereo: false
      mapping.cull_keyframes: false
      mapping.delay: 4
      mapping.enabled: false
      mapping.final_adjustment: false
      mapping.free_poses: false
      mapping.inertial: false
      mapping.iterations: 6
      mapping.min_sightings: 4
      mapping.odometry_sigma: 2.5
      mapping.pixel_sigma: 1.25
      mapping.points: 251
      mapping.refine_lens: false
      mapping.window: 9
      match.max_distance: 65
      motion.angular_noise: 1.875
      motion.linear_noise: 0.1875
      odometry.acceleration: 5
      odometry.angular_acceleration: 5
      odometry.hypotheses: 41
      odometry.noise_scale: 1.25
      recovery.drift_sigma: 7
      recovery.enabled: true
      recovery.share: 0.3125
      stereo.align: false
      stereo.max_depth: 201
      stereo.max_disparity: 0.1875
      stereo.min_correlation: 0.882
      stereo.patch_size: 12
      stereo.search: "left"
      stereo.shared_noise: 0.375
      stereo.update_interval: 2
      svsf.gamma: 0.625
      svsf.inverse: "moore-penrose"
      svsf.limit_layer: false
      svsf.psi: 1.25
      svsf.switching: "sign"
      track.anchored: false
      track.count: 151
      track.epipolar_tolerance: 0.875
      track.min_correlation: 0.882
      track.use_gyro: false
    changes:
      - {frame: 3, key: loop.min_matches, value: 15}
      - {frame: 4, key: loop.consecutive, value: 3}
    faults:
      - {kind: attitude-drift, from: 0, rate: 0.5, offset: 1}
      - {kind: height-scale, from: 0.3, factor: 1.2}
  - name: "keyframe-ba, \"tuned\" ψ"
    estimator: keyframe-ba
    seed: 7
    first_frame: 1
    last_frame: 6
    parameters:
      descriptor.type: "polynomial"
      image.width: 1
      keyframe.first_depth: 5
      keyframe.min_matches: 16
      keyframe.min_overlap: 0.875
      keyframe.spacing: 0.075
      keyframe.stereo: false
      keypoint.count: 301
      keypoint.levels: 4
      keypoint.threshold: 9
      loop.consecutive: 4
      loop.enabled: false
      loop.max_drift: 10
      loop.min_anchors: 11
      loop.min_matches: 16
      loop.search: "all"
      mapping.align_stereo: false
      mapping.cull_keyframes: false
      mapping.delay: 3
      mapping.final_adjustment: false
      mapping.free_poses: false
      mapping.iterations: 6
      mapping.min_sightings: 4
      mapping.pixel_sigma: 1.25
      mapping.points: 251
      mapping.refine_lens: false
      mapping.window: 9
      stereo.max_disparity: 0.1875
      track.anchored: false
      track.count: 151
      track.epipolar_tolerance: 0.875
      track.min_correlation: 0.882
      track.use_gyro: false
    changes:
      - {frame: 3, key: loop.min_matches, value: 15}
      - {frame: 4, key: loop.consecutive, value: 3}
  - name: "particle, \"tuned\" ψ"
    estimator: particle
    seed: 8
    first_frame: 1
    last_frame: 6
    parameters:
      association: "descriptor"
      descriptor.type: "polynomial"
      filter.pixel_sigma: 1.25
      gate.enabled: false
      gate.sigma: 3.75
      ground.relief_inside: 0.05
      ground.relief_outside: 0.1875
      homography.direction_sigma: 0.125
      homography.lower_angle: 4
      homography.outlier_factor: 3.125
      homography.remove_outliers: false
      homography.upper_angle: 31
      homography.velocity_sigma: 0.0625
      homography.yaw_ratio: 0.25
      image.width: 1
      init.from_truth: true
      init.max_seconds: 2.5
      init.min_seconds: 1.25
      init.scale_sigma: 0.125
      keypoint.count: 301
      keypoint.levels: 4
      keypoint.threshold: 9
      loop.enabled: false
      map.features_per_frame: 31
      map.initial_depth: 5
      map.max_misses: 4
      map.predict_threshold: 11
      particle.angle_noise: 0.000125
      particle.attitude: false
      particle.barometer: false
      particle.count: 31
      particle.depth_spread: 0.1875
      particle.homography: false
      particle.loop_proposal: false
      particle.position_noise: 1.5
      particle.range: false
      particle.resample_below: 0.625
      particle.stratified: false
      particle.stratum_offset: 2
      particle.velocity_noise: 0.1
      track.anchored: false
      track.count: 151
      track.epipolar_tolerance: 0.875
      track.min_correlation: 0.882
      track.use_gyro: false
    changes:
      - {frame: 3, key: particle.count, value: 30}
      - {frame: 4, key: homography.outlier_factor, value: 2.5}
  - name: "fusion, \"tuned\" ψ"
    estimator: fusion
    seed: 9
    first_frame: 1
    last_frame: 6
    parameters:
      fusion.adapt: false
      fusion.attitude_sigma: 0.00375
      fusion.gain: "kalman"
      fusion.position_sigma: 0.00625
      fusion.scale_drift: 0.125
      fusion.source: "lsd"
      fusion.start: "ratio"
      fusion.start_sigma: 6.25
      fusion.states: "ten"
      fusion.tilt_drift: 0.025
      gate.enabled: false
      gate.sigma: 6.25
      imu.accel_bias_sigma: 0.1875
      imu.gyro_bias_sigma: 0.125
      imu.noise_scale: 1.25
      imu.vibration_share: 0.0625
      imu.walk_scale: 1.25
      keyframe.first_depth: 5
      keyframe.min_overlap: 0.784
      keyframe.spacing: 0.15
      loop.enabled: false
      lsd.constraints: 4
      lsd.grey_sigma: 3.75
      lsd.huber: 1.875
      lsd.min_fitting: 0.625
      lsd.min_slope: 5
      lsd.pixel_sigma: 0.5
      lsd.plane_sigma: 0.0625
      lsd.start: "guess"
      lsd.width: 801
      mapping.delay: 4
      svsf.gamma: 0.25
      svsf.inverse: "moore-penrose"
      svsf.psi: 0.0125
      svsf.psi_attitude: 0.00375
      svsf.switching: "sign"
    changes:
      - {frame: 3, key: fusion.start_sigma, value: 5}
      - {frame: 4, key: fusion.scale_drift, value: 0.1}
  - name: "lsd, \"tuned\" ψ"
    estimator: lsd
    seed: 10
    first_frame: 1
    last_frame: 6
    parameters:
      keyframe.first_depth: 5
      keyframe.min_overlap: 0.784
      keyframe.spacing: 0.15
      loop.enabled: false
      lsd.constraints: 4
      lsd.grey_sigma: 3.75
      lsd.huber: 1.875
      lsd.min_fitting: 0.625
      lsd.min_slope: 5
      lsd.pixel_sigma: 0.5
      lsd.plane_sigma: 0.0625
      lsd.start: "guess"
      lsd.width: 801
      mapping.delay: 4
    changes:
      - {frame: 3, key: keyframe.spacing, value: 0.12}
      - {frame: 4, key: keyframe.min_overlap, value: 0.8}
    faults:
      - {kind: blur, from: 0.2, to: 0.3, sigma: 2}
      - {kind: blackout, from: 0.4, to: 0.5}
frame: 4
view:
  "camera.magnify": "4"
  "camera.pixels": "σ"
  "current": "svsf, \"tuned\" ψ"
  "hidden.imu, \"tuned\" ψ": "true"
  "loop": "2 5"
  "map.camera": "0 0 1 12 30 25 0"
  "map.steering": "free"
  "plots.tab": "Errors"
  "rows.sizes": "420 260"
  "speed": "0.5"

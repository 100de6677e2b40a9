version: 1
input: {source: "sim:features-short"}
runs:
  - {name: IMU, estimator: imu, parameters: {init.from_truth: true}}
  - name: gyro bias
    estimator: imu
    parameters: {init.from_truth: true}
    faults: ["gyro-bias,x=0.002"]
  - {name: IMU from rest, estimator: imu}
  - {name: with camera, estimator: ekf}
view: {bottom.sizes: 1 0}
lesson:
  title: Dead reckoning drifts
  summary: Why an inertial sensor alone cannot tell where you are, and what a camera adds.
  steps:
    - title: Adding up motion
      text: >
        An IMU measures the rate of turn and the acceleration. Integrate the first and you have the
        attitude. Use that to remove gravity, integrate twice, and you have the position.

        This run was given a perfect start. After 5 s it is still within a few centimetres of the
        truth.
      show: [IMU]
      frame: 100
      point_at: {plots: Sensors}
      try:
        text: Press Space and watch the path in the map. How far off is it after 20 s?
        answer: Over a metre. Every reading has a little noise, and nothing ever takes it out again.
        frame: 399
        point_at: map
    - title: Faster than time
      text: >
        The line is the error, and the band is what the estimator itself expects: three standard
        deviations, 3σ. It knows that it drifts.

        The errors are integrated again and again, so twice the time makes the band of x about five
        times as wide.
      frame: 399
      point_at: {plots: Errors}
      try:
        text: Set Bias walk to 10, to tell the estimator that its sensor is worse. What changes?
        answer: >
          Only the band. With no measurement to weigh against the IMU, a noise model cannot move the
          path.
        set: {IMU: {imu.walk_scale: 10}}
    - title: Gravity leaks in
      text: >
        The new run's gyroscope reads 0.1 °/s too much about one axis. Its idea of "down" slowly
        tilts, so a part of gravity is taken for acceleration.

        That error grows with the cube of time. It ends about 20 m off.
      show: [IMU, gyro bias]
      current: gyro bias
      point_at: map
      try:
        text: >
          Would an accelerometer that is off by 0.05 m/s² do more harm or less? Guess, then swap the
          faults.
        answer: Less, about 6 m. That error grows only with the square of time.
        faults: {gyro bias: ["accel-bias,x=0.05"]}
    - title: Something to hold on to
      text: >
        Real runs get no perfect start. Both of these begin at rest, with unknown biases. ATE is the
        RMS distance to the true path.

        The IMU alone is metres off. The filter reads the same IMU, but also measures landmarks with
        a camera, and stays near one centimetre.
      show: [IMU from rest, with camera]
      current: with camera
      point_at: {plots: Runs}
      try:
        text: How much camera does it take? Lower Landmarks in view from 50 to 10.
        answer: Ten points still hold the error under 3 cm.
        set: {with camera: {map.features_per_frame: 10}}

version: 1
input: {source: "sim:features-short"}
runs:
  - {name: filter, estimator: ekf, parameters: {imu.enabled: false}}
  - {name: keyframes, estimator: keyframe-ba}
frame: 300
lesson:
  title: Filter against optimisation
  summary: Two ways to use the same camera, in accuracy and in cost.
  steps:
    - title: A filter sums up the past
      text: >
        An EKF keeps only the newest pose. All earlier ones live on as correlations between the
        landmarks, so its covariance is a full matrix.

        It can never take back a linearisation, and every frame must update every entry.
      show: [filter]
      view: {plots.tab: Runs, bottom.sizes: 60 40, map.show.Ellipsoids: false}
      point_at: {inspector: Covariance}
      try:
        text: >
          Double Landmarks in view to 100 and Landmarks in the state to 160. Watch the Estimator
          column.
        answer: >
          The matrix has over three times the entries, and a frame takes several times as long. The
          ATE is no better.
        set: {filter: {map.features_per_frame: 100, map.max_landmarks: 160}}
    - title: An optimiser keeps some of it
      text: >
        This run keeps about one frame in ten as a keyframe, with its measurements. Bundle adjustment
        moves the recent keyframes and their points until they fit the images.

        It linearises anew in each iteration. Drag the slider to see the cost fall.
      show: [keyframes]
      view: {inspector.tab: Feature, bottom.sizes: 1 0}
      point_at: {plots: Optimiser}
      try:
        text: Set Adjustment steps to 0, so that new points stay where they were triangulated.
        answer: The errors feed on each other, and the ATE grows more than fivefold.
        set: {keyframes: {mapping.iterations: 0}}
        point_at: {plots: Runs}
    - title: Which is more accurate?
      text: >
        That depends on when you ask. Online, the filter leads, with about 7 cm against 10. After a
        last adjustment of everything, the keyframes have a Final ATE of about 3 cm.

        A controller needs the first figure, and a surveyor the second. On other flights, that lead
        of the keyframes can vanish.
      show: [filter, keyframes]
      current: filter
      frame: 399
      point_at: {plots: Runs}
      try:
        text: Neither has used the IMU so far. Switch the filter's Use the IMU on.
        answer: About 1 cm, and in true metres. A second sensor gains more than either method.
        set: {filter: {imu.enabled: true}}
    - title: Which is cheaper?
      text: >
        The filter pays at every frame, and more than in proportion to its landmarks. The keyframe
        run only fits one pose at most frames, and pays in bursts, at keyframes.

        An adjustment covers at most 8 free keyframes, however long the flight. Times depend on your
        computer.
      current: keyframes
      point_at: {plots: Timing}
      try:
        text: Does more work buy more accuracy? Widen the Adjustment window to 20.
        answer: The problems grow, but the ATE stays within a centimetre of what it was.
        set: {keyframes: {mapping.window: 20}}

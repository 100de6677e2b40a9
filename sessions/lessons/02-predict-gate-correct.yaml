version: 1
input: {source: "sim:features-short"}
# These runs are the filter of the textbook, without the refinements that real data needs.
runs:
  - name: ekf
    estimator: ekf
    faults: ["false-matches,share=0.08"]
    parameters: &textbook {calibrate.enabled: false, filter.robust: false, filter.unbias_scale: false}
frame: 151
view: {bottom.sizes: 50 50, plots.tab: Runs, camera.magnify: 4}
lesson:
  title: Predict, gate, correct
  summary: One frame of an extended Kalman filter (EKF), taken apart.
  steps:
    - title: Predict
      text: >
        The IMU moves the estimate on to this frame, and its noise is added to the covariance P.

        From the new pose the filter works out where each landmark should appear: a small plus. The
        ellipse around it is where the measurement should then fall.
      view: {stage: predict}
      point_at: {inspector: Stages}
      try:
        text: Set the IMU's White noise to 100, so that the filter distrusts its prediction.
        answer: The ellipses grow, since a less certain pose makes every landmark less certain.
        set: {ekf: {imu.noise_scale: 100}}
    - title: Associate
      text: >
        Now the measurements arrive, and each is paired with its landmark. Measured minus predicted
        is the innovation: the only news that the filter ever gets.

        Most innovations are a pixel or two, magnified here. But 8 % of this flight's matches are
        false, and lie 10 px or more away.
      view: {stage: associate}
      point_at: camera
      try:
        text: >
          An ellipse shows S = HPHᵀ + R: the uncertainty of the prediction plus that of the measurement.
          Set Pixel noise to 3 to see which is larger.
        answer: The ellipses grow nearly threefold, so they are mostly R.
        set: {ekf: {filter.pixel_sigma: 3}}
    - title: Gate
      text: >
        The gate measures each innovation in units of its own ellipse, the Mahalanobis distance, and
        rejects those beyond 3σ. They are the crosses.

        It throws out about one match in twelve: the false ones, and a few good ones that were unlucky.
      view: {stage: gate}
      point_at: camera
      try:
        text: Switch Reject outliers off, and watch the ATE.
        answer: >
          From 1 cm to about 10. The filter takes every false match for news, and is pulled about.
        set: {ekf: {gate.enabled: false}}
    - title: Correct
      text: >
        The Kalman gain K = PHᵀS⁻¹ turns the accepted innovations into one correction of pose,
        velocity, biases and landmarks. The surer the prediction, the less it moves.

        Afterwards the errors in the image are smaller, but not zero: most of each was noise.
      view: {stage: correct}
      point_at: {inspector: Stages}
      try:
        text: If a gate is good, is a tighter one better? Set Gate to 1σ.
        answer: >
          No. In two dimensions 61 % of good matches lie outside 1σ. The filter starves, and loses
          track.
        set: {ekf: {gate.sigma: 1}}

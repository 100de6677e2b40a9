version: 1
input: {source: "sim:features-short"}
# These runs are the filter of the textbook, without the refinements that real data needs.
runs:
  - name: ekf
    estimator: ekf
    parameters: &textbook {calibrate.enabled: false, filter.robust: false, filter.unbias_scale: false}
  - {name: wandering noise, estimator: ekf, faults: ["coloured-noise,sigma=1,tau=2"], parameters: *textbook}
  - {name: bias jump, estimator: ekf, faults: ["accel-bias@10:,size=0.5"], parameters: *textbook}
  - {name: standard error, estimator: ekf, parameters: {<<: *textbook, filter.error: standard}}
frame: 399
view: {bottom.sizes: 1 0}
lesson:
  title: Why an EKF gets overconfident
  summary: A covariance is only as true as the assumptions behind it.
  steps:
    - title: Two tests of honesty
      text: >
        NEES is the squared true error in units of the filter's own covariance. It should average 3.
        NIS does the same for the innovations, needs no truth, and should average 1.

        Here the model fits. Once the vehicle moves, both stay mostly within their grey bounds.
      show: [ekf]
      point_at: {plots: Consistency}
      try:
        text: The pixels have 1 px of noise. Claim that it is 0.6, with Pixel noise.
        answer: NIS rises above 1, and the mean NEES more than doubles. That is overconfidence.
        set: {ekf: {filter.pixel_sigma: 0.6}}
    - title: Counting the same error twice
      text: >
        The filter takes each frame's noise to be independent, so a hundred looks should be ten times
        as good as one. In the new run, a part of each point's error lasts for seconds.

        The mean NEES rises to about 25. Yet NIS rises only a little: without the truth you would
        hardly notice.
      show: [ekf, wandering noise]
      current: wandering noise
      point_at: {plots: Consistency}
      try:
        text: Try the engineer's remedy, and overstate the Pixel noise as 3.
        answer: The NEES is back near 3. The price is a NIS far below 1, and a looser gate.
        set: {wandering noise: {filter.pixel_sigma: 3}}
    - title: A model that stops being true
      text: >
        At 10 s the accelerometer's bias jumps, which the model does not allow for. The error leaves
        the 3σ band, but the band does not grow: P follows the model, not the error.

        Then the gate rejects the very measurements that could have helped, and tracking is lost.
      show: [bias jump]
      frame: 228
      point_at: {plots: Errors}
      try:
        text: >
          Switch Distrust the prediction on. It widens P when the measurements keep disagreeing.
        answer: The band opens after the jump, the bias is learnt anew, and nothing is lost.
        set: {bias jump: {recovery.enabled: true}}
    - title: Linearising at a guess
      text: >
        An EKF takes its Jacobians at the estimate, which keeps changing. With the textbook's error,
        that can feign news about the heading, which no camera or IMU can observe. The default,
        invariant error avoids this.

        On a flight this short the effect is small: both have a NEES under 10.
      show: [ekf, standard error]
      current: standard error
      frame: 399
      point_at: {plots: Runs}
      try:
        text: Even the first run's NEES is not 3. Is its covariance wrong too?
        answer: >
          One flight cannot tell, since its errors last for many frames. Average over many, with
          slamscope-cli bench --seeds 30 sim:features.

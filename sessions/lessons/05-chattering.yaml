version: 1
input: {source: "sim:features-short"}
# These runs are the filter of the textbook, without the refinements that real data needs.
runs:
  - name: svsf
    estimator: svsf
    parameters: &textbook {calibrate.enabled: false, filter.robust: false, filter.unbias_scale: false}
  - {name: ekf, estimator: ekf, parameters: *textbook}
frame: 200
view: {bottom.sizes: 1 0}
lesson:
  title: ψ, γ and chattering
  summary: The two knobs of the smooth variable structure filter (SVSF).
  steps:
    - title: The boundary layer
      text: >
        The SVSF sizes each correction by the error e that it sees, and by the error e′ that the last
        correction left:

        gain = (|e| + γ|e′|) / max(|e|, ψ)

        A gain of 1 is the Kalman correction. Inside the layer ±ψ the gain fades. With ψ = 1 px, a
        third of the errors are outside.
      show: [svsf]
      point_at: {plots: Boundary layer}
      try:
        text: Drag the edge of the band out to 5 px, or use the slider.
        answer: Hardly any error is outside now, and the mean gain falls from 1 to about a quarter.
        set: {svsf: {svsf.psi: 5}}
    - title: Chattering
      text: >
        Now the layer is far narrower than the pixel noise, so nearly every error is outside it. The
        mean gain is about 2, and the estimate is thrown to and fro.

        The Chattering chart counts corrections that overshoot zero. Their share has doubled, to
        over 5 %.
      set: {svsf: {svsf.psi: 0.05}}
      point_at: {plots: Boundary layer}
      try:
        text: γ is how much of the old error is corrected again. Raise it to 1.
        answer: The chattering doubles once more. What is left of an error here is mostly noise.
        set: {svsf: {svsf.gamma: 1}}
    - title: Without memory
      text: >
        With γ = 0 the old error is forgotten. Outside the layer the gain is then |e| / |e| = 1, and
        the extra chattering is gone, however narrow the layer.
      set: {svsf: {svsf.gamma: 0}}
      point_at: {plots: Boundary layer}
      try:
        text: Which other filter has this become? Add it with + estimator, and compare.
        answer: Very nearly the EKF. Their ATEs agree to about a millimetre.
        show: [svsf, ekf]
        point_at: {plots: Runs}
    - title: Too smooth
      text: >
        With ψ = 200 px nothing chatters, but the gain is under 2 %. The filter barely listens to the
        camera until its error has grown, and the ATE about doubles.

        So ψ should be a little wider than the noise, and no more.
      set: {svsf: {svsf.gamma: 0.5, svsf.psi: 200}}
      point_at: {plots: Boundary layer}
      try:
        text: Push ψ to 1000, and watch the timeline.
        answer: The corrections can no longer keep up with the IMU's drift, and tracking is lost.
        set: {svsf: {svsf.psi: 1000}}
        point_at: timeline

version: 1
input: {source: "sim:features-short"}
# These runs are the filter of the textbook, without the refinements that real data needs.
runs:
  - name: ekf
    estimator: ekf
    faults: ["blackout@14:16"]
    parameters: &textbook {calibrate.enabled: false, filter.robust: false, filter.unbias_scale: false}
  - {name: no IMU, estimator: ekf, parameters: {<<: *textbook, imu.enabled: false}, faults: ["blackout@8:10"]}
  - name: bias jump
    estimator: ekf
    parameters: {<<: *textbook, recovery.enabled: true}
    faults: ["blackout@8:10", "accel-bias@8:,size=0.5"]
view: {bottom.sizes: 1 0}
lesson:
  title: Flying blind
  summary: What happens when the camera sees nothing, and when it sees again.
  steps:
    - title: Coasting
      text: >
        From 14 s to 16 s the camera is dark. The filter can only predict, so it is dead reckoning
        again, and its 3σ band widens.

        But the camera has already taught it the velocity and the IMU's biases. After two blind
        seconds it is only a few centimetres off.
      show: [ekf]
      frame: 319
      point_at: {plots: Errors}
      try:
        text: Double-click the top of the shading on the timeline, and let it begin at 8 s.
        answer: Four times as long in the dark makes the band over ten times as wide.
        faults: {ekf: ["blackout@8:16"]}
    - title: Finding the landmarks again
      text: >
        This is the first image after the gap. About ten landmarks of the old map are in view. Their
        ellipses allow for the uncertainty, so they are accepted, and tie the pose to that map again.

        The diamonds are new landmarks, which fill up the rest.
      frame: 320
      view: {camera.magnify: 4}
      point_at: camera
      try:
        text: Let the blackout begin at 8 s again. Does the filter find its way back?
        answer: >
          Not to its old map: no landmark is accepted in this image. It goes on with new ones, and
          its ATE is ten times as large.
        faults: {ekf: ["blackout@8:16"]}
    - title: Without an inner ear
      text: >
        The new run has no IMU, and can only assume that it flies on as before. After half a second
        in the dark it gives up, and calls itself lost.

        When the light returns it starts a new map. The turn that it has missed stays in its
        attitude, as an error of about 10°.
      show: [no IMU]
      frame: 260
      view: {camera.magnify: 1, map.show.Ellipsoids: false}
      point_at: timeline
      try:
        text: How long a gap can it bridge? Shorten this run's blackout to a quarter of a second.
        answer: That much it survives. A constant velocity is a good guess only for a moment.
        faults: {no IMU: ["blackout@8:8.25"]}
    - title: Two faults at once
      text: >
        Here the accelerometer's bias jumps just as the camera goes dark. The error shoots out of the
        band, and the filter cannot know.

        Coasting is only as good as the model, and only a second sensor can check the model.
      show: [bias jump]
      frame: 199
      point_at: {plots: Errors}
      try:
        text: Right-click the top of the blackout on the timeline, and remove it. The jump stays.
        answer: With the camera on, the jump is noticed, and the ATE is back under 3 cm.
        faults: {bias jump: ["accel-bias@8:,size=0.5"]}

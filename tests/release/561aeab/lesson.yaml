version: 1
input: {source: "sim:features-short", seed: 3}
runs:
  - {name: clean, estimator: ekf, parameters: {gate.sigma: 4}}
  - {name: spoilt, estimator: svsf, preset: paper, faults: [false-matches]}
frame: 20
view: {plots.tab: Errors}
lesson:
  title: Every key of a lesson, & <ψ>
  summary: A step for each thing that a step can do.
  steps:
    - text: Only the clean run is on show.
      show: [clean]
      frame: 150
      feature: 7
      play: true
      point_at: camera
      try: Click a feature.
    - title: Outliers
      text: >
        Now some matches are false.

        The layer is wider too.
      show: [clean, spoilt]
      current: spoilt
      set: {spoilt: {svsf.psi: 6}}
      view: {stage: gate, loop: 20 60, camera.magnify: 4}
      point_at: {plots: Runs}
      try:
        text: Switch the gate off.
        answer: The error grows.
        set: {spoilt: {gate.enabled: false}}
    - title: Darkness
      text: A third run has no camera to lose.
      add: [{name: blind, estimator: imu}]
      faults: {clean: ["blackout@2:3", {kind: gyro-bias, from: 4, size: 0.02}]}
      view: {stage: off, loop: off}
      point_at: {parameters: imu.mu}

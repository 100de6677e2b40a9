version: 1
input: {source: "sim:features-short"}
# These runs are the filter of the textbook, without the refinements that real data needs.
runs:
  - name: ekf
    estimator: ekf
    parameters: &textbook {calibrate.enabled: false, filter.robust: false, filter.unbias_scale: false}
  - {name: svsf, estimator: svsf, parameters: *textbook}
  - {name: adaptive svsf, estimator: asvsf, faults: ["accel-bias@10:,size=0.5"], parameters: *textbook}
frame: 399
view: {bottom.sizes: 1 0}
lesson:
  title: When the SVSF wins and when it loses
  summary: A fair comparison with the EKF, on the same data.
  steps:
    - title: The EKF's home ground
      text: >
        With Gaussian noise and a true model, the Kalman gain is the best there is. The SVSF does not
        win here: both are within 2 cm.

        It does keep a smaller state, because it puts landmarks to sleep when they leave the view.
      show: [ekf, svsf]
      point_at: {plots: Runs}
      try:
        text: Is that saving due to its gain? Give the EKF the Partial update too.
        answer: >
          No. Now the two states are of one size, as Map size shows. The rising curves count
          the sleepers.
        set: {ekf: {map.partial_update: true}}
        point_at: {plots: State}
    - title: Heavy tails
      text: >
        The SVSF assumes no distribution of the noise, so it is said to cope better with wild
        measurements. Two new runs get the same heavy-tailed noise.

        And indeed the SVSF has the smaller ATE.
      add:
        - {name: ekf 1, estimator: ekf, seed: 3, faults: [heavy-tails], parameters: *textbook}
        - {name: svsf 1, estimator: svsf, seed: 3, faults: [heavy-tails], parameters: *textbook}
      show: [ekf 1, svsf 1]
      point_at: {plots: Runs}
      try:
        text: Would you publish that? First draw the noise again, with another seed.
        answer: >
          Now the EKF wins. The lead was luck: both have the same gate, and that removes the wild
          measurements.
        add:
          - {name: ekf 2, estimator: ekf, seed: 4, faults: [heavy-tails], parameters: *textbook}
          - {name: svsf 2, estimator: svsf, seed: 4, faults: [heavy-tails], parameters: *textbook}
    - title: A wrong model
      text: >
        At 10 s the accelerometer's bias jumps. The EKF and the plain SVSF are both thrown off by
        decimetres.

        The adaptive SVSF notices that its errors do not fit, distrusts its prediction, and keeps an
        ATE near 1 cm. This is a real win, by a factor of ten or more.
      show: [ekf, svsf, adaptive svsf]
      current: adaptive svsf
      faults: {ekf: ["accel-bias@10:,size=0.5"], svsf: ["accel-bias@10:,size=0.5"]}
      point_at: {plots: Errors}
      try:
        text: Find out which part wins. Switch its Distrust the prediction off.
        answer: The whole lead is gone. It came from widening the covariance, not from switching.
        set: {adaptive svsf: {recovery.enabled: false}}
    - title: The same care for both
      text: >
        Here the EKF may distrust its prediction too, and it draws level. So what wins against a
        wrong model is noticing it, with either gain.
      show: [ekf, adaptive svsf]
      set: {ekf: {recovery.enabled: true}}
      point_at: {plots: Runs}
      try:
        text: >
          Our SVSF spreads its correction by the covariance. See the published one, whose Inverse of
          H is moore-penrose, on a flight without any fault.
        answer: It loses by metres. That inverse never corrects the velocity or the biases.
        show: [svsf]
        faults: {svsf: []}
        set: {svsf: {svsf.inverse: moore-penrose}}

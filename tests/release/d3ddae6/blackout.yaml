# Three seconds without the camera, played in a loop: the uncertainty grows while the filter coasts
# on the IMU, and shrinks when the landmarks come back.
version: 1
input:
  source: "sim:features"
runs:
  - {name: undisturbed, estimator: ekf}
  - {name: blackout, estimator: ekf, faults: ["blackout@12:15"]}
frame: 220
view:
  current: blackout
  loop: 220 360
  plots.tab: Errors

# The EKF against the SVSF on one rendered flight, with their figures side by side. Drag ψ.
version: 1
input:
  source: "sim:demo"
runs:
  - estimator: ekf
  - estimator: svsf
view:
  current: svsf
  plots.tab: Runs

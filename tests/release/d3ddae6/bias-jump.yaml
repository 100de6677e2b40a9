# At 12 s the accelerometer's bias jumps, which no filter's model allows for. The EKF with and
# without its gate, against the adaptive SVSF. Double-click the shading on the timeline to edit it.
version: 1
input:
  source: "sim:features"
runs:
  - estimator: ekf
    faults: ["accel-bias@12:,size=0.5"]
  - name: ekf, no gate
    estimator: ekf
    parameters: {gate.enabled: false}
    faults: ["accel-bias@12:,size=0.5"]
  - estimator: asvsf
    faults: ["accel-bias@12:,size=0.5"]
view:
  current: asvsf
  plots.tab: Errors

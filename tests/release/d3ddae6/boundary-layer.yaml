# One SVSF with three widths of its boundary layer. Within a layer narrower than the pixel noise the
# estimate chatters; within a wide one it follows the measurements only slowly.
version: 1
input:
  source: "sim:features"
runs:
  - {name: narrow, estimator: svsf, parameters: {svsf.psi: 0.5}}
  - {name: default, estimator: svsf}
  - {name: wide, estimator: svsf, parameters: {svsf.psi: 200}}
view:
  current: narrow
  plots.tab: Runs

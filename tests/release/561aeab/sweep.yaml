# Written by slamscope-cli sweep, which may write it again.
version: 1
name: "ψ against γ"
inputs:
  -
    source: "sim:features-short"
  -
    source: "sim:scenario.yaml"
estimators: ["svsf", "asvsf"]
preset: "paper"
parameters:
  gate.sigma: "4"
changes: ["10:gate.sigma=2"]
faults: ["blackout@1:1.2"]
frames: "1:20"
vary:
  svsf.psi: ["0.5", "8"]
  svsf.gamma: ["0", "0.5"]
seeds: [1, 2]
means: ["chattering"]

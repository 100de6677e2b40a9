# Already in flight at the first frame, so the estimator must start in motion.
version: 1
duration: 30
output: images
flight:
  shape: wander

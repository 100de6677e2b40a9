version: 1
input: {source: "sim:features-short"}
# These runs are the filter of the textbook, without the refinements that real data needs.
runs:
  - name: ekf
    estimator: ekf
    parameters: &textbook {calibrate.enabled: false, filter.robust: false, filter.unbias_scale: false}
view: {bottom.sizes: 55 45, rows.sizes: 50 50, plots.tab: Runs}
lesson:
  title: Inverse depth and parallax
  summary: How one camera learns the distance to a point.
  steps:
    - title: A ray, not a point
      text: >
        One image gives the direction to a landmark, but not its depth d. So the filter keeps the ray
        and the inverse depth ρ = 1/d, with a very wide σ.

        For the selected landmark, ρ ± σ reaches past zero. One Gaussian covers everything from
        nearby to infinity, which none over d could.
      frame: 10
      feature: 270
      point_at: {inspector: Feature}
      try:
        text: The vehicle stands still for 2 s. Step on to frame 38. Do 28 more images help?
        answer: No, σ stays as it was. From one place, every depth gives the same pixel.
        frame: 38
    - title: Parallax
      text: >
        Now the camera has moved, and sees the landmark from another angle. That angle is the
        parallax, and it is nearly proportional to ρ. This suits a filter that linearises.

        After three seconds of motion, σ is about 1 % of ρ.
      frame: 100
      feature: 270
      point_at: {inspector: Feature}
      try:
        text: Look at the ellipsoids in the map. Why are they shaped like needles?
        answer: >
          Each points at the camera. Across its ray a landmark is known to a pixel; along it, only
          as well as the parallax allows.
        point_at: map
    - title: Near and far
      text: >
        This landmark was first seen in the same frame as the last one, and is measured just as
        often. But it has shown less parallax, so its depth is several times less certain: compare
        "longest" in the last chart.

        It is still useful, since even a point at infinity tells the camera's rotation.
      feature: 770
      point_at: {inspector: Feature}
      try:
        text: Click other dots in the camera view, and compare their ellipsoids with their ρ.
        answer: >
          Near landmarks do best. Among those first seen together, the nearer half has the smaller
          relative error.
    - title: An honest "I don't know"
      text: >
        The first depth of a landmark is a guess. It does no harm as long as its σ says so: here σ is
        twice the scene's typical ρ.

        The path is good to about a centimetre.
      frame: 399
      view: {bottom.sizes: 1 0}
      point_at: {plots: Runs}
      try:
        text: Make the filter believe its guesses. Set Spread of that guess to 0.1.
        answer: >
          The ATE more than doubles. The filter bends its path to fit wrong depths, instead of
          correcting them.
        set: {ekf: {map.depth_spread: 0.1}}

version: 1
input: {source: "sim:slowak-features"}
runs:
  - name: blind
    estimator: particle
    preset: paper
    parameters: {particle.homography: false, particle.resample_below: 0}
  - {name: homography, estimator: particle, preset: paper, parameters: {particle.count: 10}}
view: {bottom.sizes: 1 0, rows.sizes: 50 50}
lesson:
  title: Particle depletion and a better proposal
  summary: Many guesses instead of one Gaussian, and how they die out.
  steps:
    - title: One takes all
      text: >
        Each of 30 particles is a guess of the path, with a map of its own. It moves by the IMU plus
        random noise, and its weight is multiplied by how well it explains the image.

        Within a second of flight, one has all the weight. The effective number of particles is 1,
        and the other 29 are wasted.
      show: [blind]
      frame: 60
      point_at: {plots: Particles}
      try:
        text: >
          Set Resample below to 0.5. Light particles are then dropped, and heavy ones copied.
        answer: Several particles count again, and the ATE falls to under half.
        set: {blind: {particle.resample_below: 0.5}}
        frame: 150
    - title: Depletion
      text: >
        Resampling has its price. The camera is so precise that few particles fit, so it happens at
        nearly every frame. Crosses are the dropped ones.

        Zoom out on the trails: two seconds ago, all had one ancestor. The cloud has forgotten every
        other past, and is far smaller than its error.
      set: {blind: {particle.resample_below: 0.5}}
      frame: 150
      point_at: {plots: Particles}
      try:
        text: Lower Particles to 10, and watch the ATE in the run's chip.
        answer: It more than doubles. Fewer guesses hold a good one less often.
        set: {blind: {particle.count: 10}}
    - title: Look before you guess
      text: >
        The proposal is how new guesses are drawn. So far it was blind to the camera. But over flat
        ground, the homography between two images gives the direction of motion.

        The new run, also with 10 particles, turns most of them towards it before they are weighed.
        The Corrected view counts them.
      show: [blind, homography]
      current: homography
      set: {blind: {particle.count: 10}}
      point_at: {plots: Particles}
      try:
        text: Compare the two in the Runs tab. Does the better proposal cure the depletion?
        answer: >
          It cuts the ATE by about a third. But only two or three particles count, as before, and
          both runs end metres off.
        point_at: {plots: Runs}
    - title: Luck or method?
      text: >
        A particle filter is random, so one run proves little. Here are two more pairs, with other
        seeds. The seed matters about as much as the method, but on average the homography wins.
      add:
        - &blind
          name: blind 1
          estimator: particle
          seed: 1
          preset: paper
          parameters: {particle.count: 10, particle.homography: false}
        - &homography
          name: homography 1
          estimator: particle
          seed: 1
          preset: paper
          parameters: {particle.count: 10}
        - {<<: *blind, name: blind 2, seed: 2}
        - {<<: *homography, name: homography 2, seed: 2}
      current: homography
      frame: 1124
      point_at: {plots: Runs}
      try:
        text: Use both remedies. Give the run "homography" 30 particles.
        answer: It is the best of all, with an ATE under half of what it was.
        set: {homography: {particle.count: 30}}

version: 1
input: {source: "sim:stereo-features"}
runs:
  - {name: one camera, estimator: ekf, parameters: {stereo.enabled: false}}
  - {name: stereo, estimator: stereo-ekf}
  - {name: left search, estimator: stereo-ekf, parameters: {stereo.search: left}}
view: {bottom.sizes: 1 0, map.show.Ellipsoids: false}
lesson:
  title: One eye or two
  summary: What a second camera gives, and what it does not.
  steps:
    - title: A world without a size
      text: >
        This vehicle has no IMU, and this run uses only its left camera. A hall twice as large, flown
        twice as fast, would give the very same images.

        So the run is "up to scale". The map only fits the truth because it is stretched for display.
        Read its own idea of the hall under Scene depth.
      show: [one camera]
      frame: 200
      point_at: {plots: State}
      try:
        text: Change First guess of depth from 4 m to 8 m.
        answer: Scene depth and velocity double, and no image objects. The guess was the only ruler.
        set: {one camera: {map.initial_depth: 8}}
    - title: A ruler between the eyes
      text: >
        The second camera is 20 cm to the right. Each line joins a landmark's two images. Their
        offset, the disparity, is focal length × baseline / depth.

        So depth is known in metres at once, even now, at rest. The path is good to about 5 cm with
        no stretching.
      show: [stereo]
      frame: 20
      view: {top.sizes: 50 27 23}
      point_at: camera
      try:
        text: >
          The focal length is 420 px. What does an error of 1 px do to a depth of 4 m, and to one of
          40 m?
        answer: >
          The disparities are 21 px and 2.1 px, so about 5 % and 50 %. Far away, two eyes are no
          better than one.
    - title: Searching both images
      text: >
        Both runs start their landmarks in stereo. Afterwards one looks for them in both images, and
        the other in the left alone.

        They find almost the same landmarks. But two measurements of each give the smaller ATE on
        this flight.
      show: [stereo, left search]
      current: left search
      frame: 399
      point_at: {plots: Runs}
      try:
        text: Set Search in to none. That leaves odometry from frame to frame.
        answer: The ATE doubles, and the uncertainty only ever grows, as in any dead reckoning.
        set: {left search: {stereo.search: none}}
        point_at: {plots: Errors}
    - title: Surer is not truer
      text: >
        The second image narrows the 3σ band by more than it reduces the error. Both runs have a NEES
        far above 3, and that with both images is the more overconfident.
      current: stereo
      point_at: {plots: Consistency}
      try:
        text: Make the stereo run more modest, with a Pixel noise of 2.
        answer: Its NEES falls to less than half.
        set: {stereo: {filter.pixel_sigma: 2}}

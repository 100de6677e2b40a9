"""A short simulated recording, and the real program to open other forms of it with."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

DATA = Path(os.environ.get("SLAMSCOPE_TEST_DATA", "/nonexistent"))
SCENARIO = """version: 1
duration: 4
output: images
flight: {shape: eight, rests: [[0, 1]]}
range_finder: true
cameras:
  - {width: 321, height: 241, position: [0.06, 0.055, -0.01]}
  - {width: 321, height: 241, position: [0.06, -0.055, -0.01]}
"""


def cli(*arguments):
    return subprocess.run([os.environ["SLAMSCOPE_CLI"], *map(str, arguments)], capture_output=True, text=True, errors="replace")


class Recorded(unittest.TestCase):
    scenario = SCENARIO

    @classmethod
    def setUpClass(cls):
        cls.home = Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="slamscope é ")))
        (cls.home / "scenario.yaml").write_text(cls.scenario)
        cls.folder = cls.home / "flight"
        assert cli("simulate", cls.home / "scenario.yaml", "--out", cls.folder).returncode == 0
        cls.calibration = cls.folder / "mav0/cam0/sensor.yaml"
        cls.results = {}

    def setUp(self):
        self.scratch = Path(tempfile.mkdtemp(dir=self.home))

    def succeed(self, *arguments):
        done = cli(*arguments)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.warnings = done.stderr
        return done.stdout

    def refusal(self, *arguments):
        done = cli(*arguments)
        self.assertEqual(done.returncode, 2, done.stdout + done.stderr)
        return done.stderr

    def trajectory(self, *arguments):
        if "ekf" in arguments:  # Some forms of the recording hold only the left camera.
            arguments += ("--set", "stereo.enabled=false")
        self.succeed("run", *arguments, "--threads", 1, "--out", self.scratch / "out")
        self.summary = json.loads((self.scratch / "out/summary.json").read_text())
        self.assertGreater(self.summary["coverage"], 0.5)
        return (self.scratch / "out/trajectory.tum").read_text()

    def expected(self, estimator="ekf"):
        """The trajectory on the folder itself, and its ATE."""
        if estimator not in self.results:
            self.results[estimator] = self.trajectory(self.folder, "--estimator", estimator), self.ate()
        return self.results[estimator]

    def ate(self):
        return self.summary["accuracy"]["ate_rmse"]

    def assert_same(self, *arguments, estimator="ekf"):
        trajectory, ate = self.expected(estimator)
        self.assertTrue(self.trajectory(*arguments, "--estimator", estimator) == trajectory, arguments)
        if "accuracy" in self.summary:
            self.assertAlmostEqual(self.ate(), ate, 6)

"""Installs the build, moves the installation, and uses it from there."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, cwd="/")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class Installed(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.scratch = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        run("cmake", "--install", os.environ["SLAMSCOPE_BUILD"], "--prefix", cls.scratch / "first")
        cls.prefix = (cls.scratch / "first").rename(cls.scratch / "moved")
        cls.cli = cls.prefix / "bin/slamscope-cli"

    def test_the_example_compiles_against_the_package_and_follows_the_turns(self):
        build = self.scratch / "example"
        run("cmake", "-G", "Ninja", "-S", self.prefix / "share/doc/slamscope/examples/estimator", "-B", build, f"-DCMAKE_PREFIX_PATH={self.prefix}")
        run("cmake", "--build", build)
        run(build / "gyro_attitude", "sim:features", build / "out")
        summary = json.loads((build / "out/summary.json").read_text())
        self.assertEqual((summary["estimator"], summary["coverage"]), ("gyro", 1))
        self.assertLess(summary["accuracy"]["rpe_rotation_rmse_deg"], 0.1)

    def test_the_command_line_needs_no_qt_and_runs_an_installed_session(self):
        self.assertNotIn("Qt", run("ldd", self.cli))
        session = self.prefix / "share/slamscope/sessions/boundary-layer.yaml"
        self.assertIn("ATE", run(self.cli, "run", session, "--frames", ":80", "--out", self.scratch / "out"))

    @unittest.skipUnless(os.environ.get("SLAMSCOPE_GUI") == "ON", "the window is not built")
    def test_the_window_finds_its_lessons_and_its_encoder(self):
        picture = self.scratch / "lesson.png"
        run("xvfb-run", "-a", self.prefix / "bin/slamscope", "lesson:dead-reckoning", "--screenshot", picture)
        self.assertGreater(picture.stat().st_size, 20_000)
        self.assertNotIn("not found", run("ldd", self.prefix / "lib/slamscope/libslamscope_video.so"))

    def test_the_manual_has_each_commands_options(self):
        page = (self.prefix / "share/man/man1/slamscope-cli.1").read_text().replace("\\-", "-").replace("\\&", "")
        self.assertRegex(page, r"\.SS slamscope-cli sweep (.|\n)*\.B --times FILE\nThe time of each frame")

    def test_completion(self):
        script = self.prefix / "share/bash-completion/completions/slamscope-cli"
        for typed, expected in {"sw": "sweep", "run --thr": "--threads", "run --estimator st": "stereo-ekf", "run sim:kob": "kobzili",
                                "run x --set svsf.gam": "svsf.gamma=", "run --fault blac": "blackout"}.items():
            call = 'source "$0"; COMP_LINE="$1 $2"; COMP_POINT=${#COMP_LINE}; _slamscope "$1"; echo "${COMPREPLY[@]}"'
            self.assertEqual(set(run("bash", "-c", call, script, self.cli, typed).split()), {expected})


if __name__ == "__main__":
    unittest.main()

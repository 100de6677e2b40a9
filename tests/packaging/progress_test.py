"""What quickstart says while it builds."""

import runpy
import subprocess
import sys
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "packaging/show-progress"
BUILD = """
echo '[1/4] Building CXX object core/CMakeFiles/slamscope_estimators.dir/units/a.cpp.o'
echo '[2/4] Linking CXX static library core/libslamscope_estimators.a'
echo '[3/4] Building CXX object tests/CMakeFiles/io_test.dir/units/b.cpp.o'
echo 'b.cpp:7: error: no such name'
exit 3
"""


class Progress(unittest.TestCase):
    def test_names_the_parts_and_passes_on_a_failure(self):
        command = [sys.executable, SCRIPT, "sh", "-c", BUILD]
        done = subprocess.run(command, capture_output=True, text=True)
        self.assertEqual(done.returncode, 3)
        lines = done.stdout.splitlines()
        self.assertRegex(lines[0], "^Compiling the estimators: step 1 of 4, ")
        self.assertRegex(lines[1], "^Compiling the tests: step 3 of 4, ")
        self.assertEqual(lines[2], "b.cpp:7: error: no such name")
        self.assertRegex(lines[3], "^The build failed after")

    def test_takes_the_time_left_from_the_pace_so_far(self):
        time_left = runpy.run_path(str(SCRIPT))["time_left"]
        self.assertEqual(time_left(10, 40, 60), "about 3 minutes left")
        self.assertEqual(time_left(30, 40, 180), "about 1 minute left")
        self.assertEqual(time_left(39, 40, 180), "under a minute left")
        self.assertEqual(time_left(3, 40, 1), "timing this machine")


if __name__ == "__main__":
    unittest.main()

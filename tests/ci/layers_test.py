"""The layering check must fail where it should."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

LAYERS = Path(__file__).resolve().parents[2] / ".ci" / "layers"


def check(name: str, text: str) -> subprocess.CompletedProcess[str]:
    with tempfile.TemporaryDirectory() as root:
        for file, content in ((name, text), ("core/playback/engine.h", "")):
            (Path(root) / file).parent.mkdir(parents=True, exist_ok=True)
            (Path(root) / file).write_text(content)
        return subprocess.run([sys.executable, LAYERS, root], capture_output=True, text=True)


class LayersTest(unittest.TestCase):
    def test_accepts_its_own_folder_lower_ones_and_libraries(self) -> None:
        text = '#include "core/io/b.h"\n#include "core/model/c.h"\n#include <queue>\n'
        self.assertEqual(check("core/io/a.cpp", text + "#include <Eigen/QR>\n").returncode, 0)

    def test_names_the_line_of_a_forbidden_include(self) -> None:
        for included in (
            "<QString>",
            "<QtCore/qglobal.h>",
            "<Qt3DCore/QEntity>",
            '"qcustomplot.h"',
            '"core/playback/engine.h"',
            "<core/playback/engine.h>",
            '"../playback/engine.h"',
            '"widgets/timeline.h"',
        ):
            with self.subTest(included):
                result = check("core/io/a.h", f"#pragma once\n#include {included}\n")
                self.assertEqual(result.returncode, 1)
                self.assertIn("core/io/a.h:2:", result.stdout)

    def test_refuses_a_folder_that_has_no_place(self) -> None:
        self.assertIn("has no place", check("core/extra/a.h", "").stdout)


if __name__ == "__main__":
    unittest.main()

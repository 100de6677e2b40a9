"""Ways to spoil a copy of a simulated recording."""

import math
import re
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

import bags
from recorded import Recorded

IMU = "imu0/data.csv"
TRUTH = "state_groundtruth_estimate0/data.csv"
Matrix = list[list[float]]


class Spoilt(Recorded):
    def copy(self, name: str = "flight") -> Path:
        return shutil.copytree(self.folder, Path(tempfile.mkdtemp(dir=self.scratch)) / name)

    def rewritten(self, change: Callable[[str], str | bytes], *names: str) -> Path:
        """A copy with these files changed, or else every table."""
        folder = self.copy()
        for file in [folder / "mav0" / name for name in names] or folder.glob("mav0/*/data.csv"):
            changed = change(file.read_text())
            file.write_bytes(changed.encode() if isinstance(changed, str) else changed)
        return folder

    def simulated(self, scenario: str) -> Path:
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        (folder / "scenario.yaml").write_text("version: 1\n" + scenario)
        self.succeed("simulate", folder / "scenario.yaml", "--out", folder)
        return folder

    def assert_same_in_silence(self, *arguments: object) -> None:
        self.assert_same(*arguments)
        self.assertEqual(self.warnings, "")

    def assert_warned_once(self, pattern: str) -> None:
        self.assertEqual(len([line for line in self.warnings.splitlines() if re.search(pattern, line)]), 1, self.warnings)


def with_stamps(spell: Callable[[int], object]) -> Callable[[str], str]:
    """Also takes the unit out of the header."""
    return lambda text: re.sub(r"(?m)^\d{19}", lambda stamp: str(spell(int(stamp[0]))), text.replace(" [ns]", ""))


def with_rows(change: Callable[[list[str]], list[str]]) -> Callable[[str], str]:
    def changed(text: str) -> str:
        header, *rows = text.splitlines()
        return "\n".join([header, *change(rows)]) + "\n"

    return changed


def scaled(columns: range, factor: float) -> Callable[[str], str]:
    def scale(row: str) -> str:
        return ",".join(repr(float(cell) * factor) if i in columns else cell for i, cell in enumerate(row.split(",")))

    return with_rows(lambda rows: [scale(row) for row in rows])


def mounting(folder: Path) -> Matrix:
    numbers = [float(x) for x in bags.sensor_yaml(folder, "cam0")["T_BS"]["data"]]
    return [numbers[i : i + 4] for i in range(0, 16, 4)]


def inverse(m: Matrix) -> Matrix:
    return [[m[j][i] for j in range(3)] + [-sum(m[j][i] * m[j][3] for j in range(3))] for i in range(3)] + [[0, 0, 0, 1]]


def turned(m: Matrix, degrees: float) -> Matrix:
    """About the camera's x axis."""
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return [[x, c * y + s * z, c * z - s * y, t] for x, y, z, t in m]


def degrees_between(a: Matrix, b: Matrix) -> float:
    trace = sum(a[i][j] * b[i][j] for i in range(3) for j in range(3))
    return math.degrees(math.acos(min(1, (trace - 1) / 2)))


def replace_mounting(folder: Path, line: str) -> None:
    file = folder / "mav0/cam0/sensor.yaml"
    file.write_text(re.sub(r"T_BS:[^\]]*\]", line, file.read_text()))


def mount(folder: Path, m: Matrix) -> None:
    replace_mounting(folder, f"T_BS: {[x for row in m for x in row]}")


def append(file: Path, text: str) -> None:
    file.write_text(file.read_text() + text)

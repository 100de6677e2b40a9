"""Usage: interface.py PREFIX. Lists what an installed slamscope offers to scripts and programs.

Each line is one promise: its kind, where it belongs, and its name.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# Later columns of frames.csv, and the keys below these in summary.json, depend on the run.
LAST_FIXED_COLUMN = "active_landmarks"
DEPEND_ON_THE_RUN = ("means", "events")
LONG_FLIGHT = (
    "version: 1\nduration: 30\nframe_rate: 5\nflight: {speed: 5, radius: 20, rests: [[0, 1]]}\n"
)


def output(*command: object) -> str:
    return subprocess.check_output([str(word) for word in command], encoding="utf-8")


def first_words(text: str, pattern: str = r"^(\S+)") -> list[str]:
    return re.findall(pattern, text, re.MULTILINE)


def flags(*command: object) -> list[str]:
    return first_words(output(*command, "--help"), r"^  (?:-\w,)?(--[\w-]+)")


def command_line(prefix: Path) -> Iterator[str]:
    cli, window = prefix / "bin/slamscope-cli", prefix / "bin/slamscope"
    yield from (f"flag slamscope-cli {flag}" for flag in flags(cli))
    for command in first_words(output(cli, "--help"), r"^  ([a-z]+) "):
        yield f"command {command}"
        yield from (f"flag {command} {flag}" for flag in flags(cli, command))
    if window.exists():
        yield from (f"window-flag {flag}" for flag in flags(window))


def estimators(cli: Path) -> Iterator[str]:
    for name in first_words(output(cli, "params")):
        yield f"estimator {name}"
        parameters, _, presets = output(cli, "params", name, "--markdown").partition("| Preset |")
        for key, values in re.findall(
            r"^\| `(\S+)` \| [^|]* \| ([^|]*) \|", parameters, re.MULTILINE
        ):
            yield f"parameter {name} {key}"
            if " or " in values and values != "true or false":
                yield from (
                    f"choice {name} {key}={choice}" for choice in re.split(", | or ", values)
                )
        yield from (f"preset {name} {preset}" for preset in first_words(presets, r"^\| `(\S+)`"))


def built_in_inputs(prefix: Path) -> Iterator[str]:
    yield from (
        f"fault {kind}"
        for kind in first_words(output(prefix / "bin/slamscope-cli", "faults"), r"^([a-z-]+):")
    )
    yield from (
        f"input sim:{file.stem}" for file in prefix.glob("share/slamscope/scenarios/*.yaml")
    )
    for file in prefix.glob("share/slamscope/sessions/lessons/*.yaml"):
        yield f"input lesson:{file.stem.partition('-')[2]}"


def key_paths(value: Any) -> Iterator[str]:
    for item in value if isinstance(value, list) else [value]:
        for key, inner in item.items() if isinstance(item, dict) else []:
            yield key
            if key not in DEPEND_ON_THE_RUN:
                yield from (f"{key}.{path}" for path in key_paths(inner))


def files(command: str, folder: Path) -> Iterator[str]:
    """A sweep's jobs are named by their contents, so only their folder counts."""
    for file in folder.rglob("*"):
        if file.parent.name != "jobs" and (file.is_file() or file.name == "jobs"):
            yield f"file {command} {file.relative_to(folder)}"


def columns(file: Path) -> list[str]:
    return file.read_text(encoding="utf-8").partition("\n")[0].split(",")


def results(cli: Path, scratch: Path) -> Iterator[str]:
    (scratch / "long.yaml").write_text(LONG_FLIGHT)
    flight, short = f"sim:{scratch}/long.yaml", ("sim:features-short", "--frames", ":30")
    output(
        cli,
        "run",
        flight,
        "--estimator",
        "ekf",
        "--fault",
        "blackout@20:25",
        "--out",
        scratch / "run",
    )
    output(
        cli, "run", *short, "--estimator", "ekf", "--estimator", "imu", "--out", scratch / "runs"
    )
    output(cli, "simulate", flight, "--out", scratch / "simulate")
    output(cli, "sweep", *short, "--vary", "gate.sigma=3,4", "--out", scratch / "sweep")
    output(
        cli, "sweep", *short, "--vary", "gate.sigma=3,4", "--export", "--out", scratch / "export"
    )
    for command in ("run", "runs", "simulate", "sweep", "export"):
        yield from files(command, scratch / command)

    yield from (
        f"summary-key {key}"
        for key in key_paths(json.loads((scratch / "run/summary.json").read_text()))
    )
    scores = output(cli, "eval", scratch / "run/trajectory.tum", scratch / "simulate", "--json")
    yield from (f"eval-key {key}" for key in key_paths(json.loads(scores)))
    per_frame = columns(scratch / "run/frames.csv")
    yield from (
        f"column frames.csv {name}"
        for name in [*per_frame[: per_frame.index(LAST_FIXED_COLUMN) + 1], per_frame[-1]]
    )
    for table in ("results.csv", "medians.csv"):
        yield from (f"column {table} {name}" for name in columns(scratch / "sweep" / table))


def library(prefix: Path) -> Iterator[str]:
    headers = prefix / "include/slamscope"
    yield from (f"header {file.relative_to(headers)}" for file in headers.rglob("*.h"))
    targets = next(prefix.rglob("slamscope-targets.cmake")).read_text()
    yield from (f"cmake-target {name}" for name in first_words(targets, r"^add_library\((\S+)"))


def interface(prefix: Path) -> set[str]:
    cli = prefix / "bin/slamscope-cli"
    with tempfile.TemporaryDirectory() as scratch:
        return {
            *command_line(prefix),
            *estimators(cli),
            *built_in_inputs(prefix),
            *results(cli, Path(scratch)),
            *library(prefix),
        }


if __name__ == "__main__":
    print("\n".join(sorted(interface(Path(sys.argv[1])))))

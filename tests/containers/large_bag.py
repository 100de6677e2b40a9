#!/usr/bin/python3
"""Usage: large_bag.py EUROC_FOLDER BAG GIGABYTES. Repeats a recording, for measuring how a large bag opens."""

import sys
from pathlib import Path

import bags


def repeated(messages, total_bytes):
    period = messages[-1].logged - messages[0].logged + 5_000_000
    size = sum(len(each.fields.get("data", b"")) for each in messages)
    for shift in range(0, int(total_bytes / size + 1) * period, period):
        for each in messages:
            header = {**each.fields["header"], "stamp": each.fields["header"]["stamp"] + shift}
            yield each._replace(logged=each.logged + shift, fields={**each.fields, "header": header})


folder = Path(sys.argv[1])
once = bags.in_order([*bags.images(folder), *bags.imu(folder)])
bags.write_ros1(sys.argv[2], repeated(once, float(sys.argv[3]) * 2**30), ordered=True)

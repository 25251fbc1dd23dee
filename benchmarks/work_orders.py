"""A million synthetic work orders become lives: `python -m benchmarks.work_orders [ORDERS]`.

`plantopt fit` runs as a process, beside one that only passes the file through Python's CSV reader.
Every text is made different, which is the worst case for the reader. Needs Linux or macOS.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from itertools import count, islice
from pathlib import Path

from benchmarks.synthetic_orders import HEADINGS, KINDS, PARTS, history, line

MAPPING = Path(__file__).parent.parent / "plants" / "records" / "mapping.yaml"
BASELINE = "import csv, sys; sum(1 for _ in csv.reader(open(sys.argv[1]), delimiter=';'))"


def write_orders(path, orders):
    chance = random.Random(0)
    assets = (f"{kind}-{number}" for number in count() for kind in KINDS)
    rows = ((asset, *order) for asset in assets for order in history(asset, chance))
    with path.open("w", encoding="utf-8") as file:
        print(HEADINGS, file=file)
        for number, (asset, day, kind, text, *rest) in enumerate(islice(rows, orders)):
            print(line(number, asset, day, kind, f"{text} ref {number}", *rest), file=file)


def measure(*arguments):
    """The output, the seconds of CPU and of the clock, and the peak memory in MB."""
    started = time.monotonic()
    with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.PIPE) as child:
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    assert status == 0
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return output, usage.ru_utime + usage.ru_stime, time.monotonic() - started, peak


def main(orders=1_000_000):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "orders.csv"
        write_orders(path, orders)
        print(f"{orders:,} orders, {path.stat().st_size / 2**20:.0f} MB")
        _, baseline, _, _ = measure("-c", BASELINE, path)
        output, cpu, clock, peak = measure(
            "-m", "plantopt", "fit", path, "--mapping", MAPPING, "--json"
        )
    print(f"fit: {cpu:.1f} s of CPU, {clock:.1f} s by the clock, {peak:.0f} MB")
    print(f"CSV reader alone: {baseline:.1f} s of CPU; ratio {cpu / baseline:.0f}")
    for fit in json.loads(output)["fits"]:
        shape, scale, *_ = PARTS[fit["group"]]
        print(
            f"{fit['group']}: {fit['failures']:,} failures, shape {fit['shape']:.3f} "
            f"(true {shape}), scale {fit['scale']:.1f} d (true {scale})"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""The size of the report and the time that it takes to open: `python -m benchmarks.report`.

The baseline is a page that holds the same tables and nothing else. It needs Chromium on the PATH.
"""

import re
import shutil
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

import plantopt
from plantopt.report.save import save

ROOT = Path(__file__).parent.parent
PLANTS = ("plants/inert_gas.yaml", "benchmarks/plants/wear_2000.yaml")
PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def seconds_to_open(browser, path, repeats=5):
    """Until it has loaded, run its script and been painted."""
    times = []
    for _ in range(repeats):
        page = browser.new_page(offline=True)
        started = time.perf_counter()
        page.goto(path.as_uri())
        page.evaluate(PAINTED)
        times.append(time.perf_counter() - started)
        page.close()
    return statistics.median(times)


def main():
    print("| Items | Jobs | Size | CPU seconds to write | Seconds to open | Ratio to bare tables |")
    print("|---|---|---|---|---|---|")
    plans = [plantopt.plan(ROOT / plant) for plant in PLANTS]
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        report, bare = Path(folder) / "plan.html", Path(folder) / "bare.html"
        for plan in plans:
            started = time.process_time()
            save(plan, [report])
            writing = time.process_time() - started
            tables = re.findall("<table.*?</table>", report.read_text(encoding="utf-8"), re.S)
            bare.write_text("".join(tables), encoding="utf-8")
            ours, theirs = (seconds_to_open(browser, path) for path in (report, bare))
            jobs = len(plan.online_jobs) + sum(len(stop.jobs) for stop in plan.stops)
            size = f"{report.stat().st_size / 1e6:.2g} MB"
            print(
                f"| {len(plan.inputs.equipment):,} | {jobs:,} | {size} | {writing:.2g} "
                f"| {ours:.2g} | {ours / theirs:.2g} |"
            )


if __name__ == "__main__":
    main()

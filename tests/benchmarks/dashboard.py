"""How long a large result takes to open and to search, beside a small one, in the dashboard and as a report."""

import statistics
import tempfile
from pathlib import Path

from paysched.v1.settings_pb2 import Settings
from paysched_client import Client
from paysched_plans.report.page import render_report
from tests.support.browser import chromium, watched_page
from tests.support.server import start_server
from tests.support.shared import shared_instance

ROUNDS = 5

# Both clocks run in the page, and stop once a frame with the rows has been painted.
_PAINTED = """async () => {
    const frame = () => new Promise(requestAnimationFrame);
    while (!document.querySelector(".gantt tbody .work")) await frame();
    await frame();
    await frame();
    return performance.now();
}"""
_SEARCHED = f"""async () => {{
    const began = performance.now();
    const search = document.querySelector("[type=search]");
    search.value = "A1";
    search.dispatchEvent(new Event("input"));
    return await ({_PAINTED})() - began;
}}"""


def measure(browser, address):
    """Median milliseconds to open and to search, each time with an empty cache."""
    rounds = []
    for _ in range(ROUNDS):
        with watched_page(browser) as page:
            page.goto(address)
            rounds.append((page.evaluate(_PAINTED), page.evaluate(_SEARCHED)))
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def addresses(server, folder, instance):
    with Client(server.address) as client:
        job = client.create_job(instance, Settings(time_limit_seconds=2))
        list(client.watch_job(job.id))
        result = client.get_job(job.id).result
    report = Path(folder) / f"{instance.name}.html"
    report.write_text(render_report(instance, result), encoding="utf-8")
    print(f"{len(instance.activities):,} activities: the report has {report.stat().st_size / 1000:,.0f} kB")
    return {"dashboard": f"{server.url}/#/jobs/{job.id}", "report": report.as_uri()}


def main():
    with tempfile.TemporaryDirectory() as folder, start_server(folder, "--workers", 1) as server, chromium() as browser:
        small, large = (addresses(server, folder, shared_instance(f"bench/n{size}-1.json")) for size in (30, 2000))
        for view in small:
            times = zip(
                ["opens", "is searched"], measure(browser, small[view]), measure(browser, large[view]), strict=True
            )
            for what, few, many in times:
                print(f"The {view} {what} in {few:.0f} ms at 30 and {many:.0f} ms at 2,000 ({many / few:.1f} times)")


if __name__ == "__main__":
    main()

"""The deployment files against the real program. Their own linters are run by deploy/check."""

import json
import re
import subprocess

import httpx
import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families

from paysched_client import Client
from paysched_service.config import Config
from tests.benchmarks.load import locust_command
from tests.support.cli import paysched
from tests.support.jobs import lasting
from tests.support.needs import need
from tests.support.postgres import free_port
from tests.support.server import start_server, wait_until
from tests.support.shared import ROOT
from tests.support.yard import yard

DEPLOY = ROOT / "deploy"


def documents(name):
    return list(yaml.safe_load_all((DEPLOY / name).read_text()))


def dashboard_queries():
    panels = json.loads((DEPLOY / "grafana/dashboard.json").read_text())["panels"]
    return [target["expr"] for panel in panels for target in panel["targets"]]


def run_a_job(server):
    with Client(server.address) as client:
        job = client.watch_job(client.create_job(yard(), lasting(0.05)).id).result()
        client.get_job(job.id)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with start_server(tmp_path_factory.mktemp("server")) as running:
        run_a_job(running)
        yield running


def test_every_query_uses_metrics_and_labels_that_the_server_has(server):
    rules = documents("prometheus/alerts.yml")[0]["groups"][0]["rules"]
    (scaling,) = documents("prometheus/adapter-values.yaml")[0]["rules"]["external"]
    families = text_string_to_metric_families(httpx.get(f"{server.url}/metrics").text)
    labels = {sample.name: set(sample.labels) for family in families for sample in family.samples}

    for query in [*dashboard_queries(), *(rule["expr"] for rule in rules), scaling["metricsQuery"]]:
        names = re.findall(r"\b(?:paysched|process)_\w+", query)
        used = {*re.findall(r'(\w+)=~?"', query), *re.findall(r"\w+", " ".join(re.findall(r"by \((.*?)\)", query)))}
        assert names, query
        assert set(names) <= set(labels), query
        assert used <= set().union(*(labels[name] for name in names)), query


def test_the_autoscaler_asks_for_the_metric_that_the_adapter_offers():
    (scaling,) = documents("prometheus/adapter-values.yaml")[0]["rules"]["external"]
    (metric,) = documents("kubernetes/worker.yaml")[1]["spec"]["metrics"]

    assert metric["external"]["metric"]["name"] == scaling["name"]["as"]


@pytest.mark.parametrize("role", ["api", "worker"])
def test_containers_pass_flags_that_exist(role):
    in_compose = documents("compose.yaml")[0]["services"][role]["command"]
    in_kubernetes = documents(f"kubernetes/{role}.yaml")[0]["spec"]["template"]["spec"]["containers"][0]["args"]

    assert [paysched(*arguments, "--help").code for arguments in (in_compose, in_kubernetes)] == [0, 0]


def test_containers_set_variables_that_exist():
    files = [DEPLOY / "Dockerfile", DEPLOY / "compose.yaml", *DEPLOY.glob("kubernetes/*.yaml")]
    names = {name.lower() for file in files for name in re.findall(r"PAYSCHED_(\w+)", file.read_text())}

    assert {"database_url", "host"} <= names <= set(Config.model_fields)


@pytest.mark.slow
def test_every_panel_has_data_in_a_real_prometheus(server, tmp_path):
    def empty_panels():
        run_a_job(server)
        queries = [query.replace("$__rate_interval", "1m") for query in dashboard_queries()]
        answers = {query: api.get("/query", params={"query": query}) for query in queries}
        return [
            query for query, answer in answers.items() if not (answer.is_success and answer.json()["data"]["result"])
        ]

    program = ROOT / ".tools/deploy/bin/prometheus"
    need(program.exists(), "Prometheus, which deploy/check installs")
    scrape = {"job_name": "paysched", "static_configs": [{"targets": [server.url.removeprefix("http://")]}]}
    (tmp_path / "prometheus.yml").write_text(
        yaml.dump({"global": {"scrape_interval": "1s"}, "scrape_configs": [scrape]})
    )
    address = f"127.0.0.1:{free_port()}"
    flags = ["--config.file=prometheus.yml", "--storage.tsdb.path=data", f"--web.listen-address={address}"]
    with (
        subprocess.Popen([program, *flags], cwd=tmp_path) as prometheus,
        httpx.Client(base_url=f"http://{address}/api/v1", transport=httpx.HTTPTransport(retries=6)) as api,
    ):
        try:
            wait_until(lambda: not empty_panels(), 60)
        finally:
            prometheus.kill()


@pytest.mark.slow
def test_the_load_test_makes_its_calls_and_none_fails(server):
    command = locust_command(server.address, "--users", "6", "--run-time", "4s", "--stop-timeout", "30", "--json")

    ran = subprocess.run(command, capture_output=True, text=True, check=False)

    assert ran.returncode == 0, ran.stderr
    failures = {entry["name"]: entry["num_failures"] for entry in json.loads(ran.stdout)}
    assert {"CreateJob", "WatchJob", "GetJob", "DeleteJob"} <= set(failures)
    assert not any(failures.values())

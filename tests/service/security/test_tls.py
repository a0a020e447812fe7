import ssl

import grpc
import httpx
import pytest
from cryptography.hazmat.primitives import serialization
from grpc import StatusCode

from paysched.v1.job_service_pb2 import CreateJobRequest, ListJobsRequest
from paysched.v1.job_service_pb2_grpc import JobServiceStub
from paysched_service.config import Config, ConfigError
from paysched_service.security.tls import load_tls
from tests.support.calls import http_client, quick_request, refused
from tests.support.certificates import Authority
from tests.support.server import start_server

LIST_JOBS = "/paysched.v1.JobService/ListJobs"


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    return Authority(tmp_path_factory.mktemp("certificates"))


@pytest.fixture(scope="module")
def server(tmp_path_factory, authority):
    with start_server(tmp_path_factory.mktemp("server"), "--no-run-jobs", *authority.server_flags(mutual=True)) as one:
        yield one


def grpc_channel(server, authority, files=()):
    key_and_chain = [path.read_bytes() for path in reversed(files)]
    return grpc.secure_channel(
        server.address, grpc.ssl_channel_credentials(authority.ca_file.read_bytes(), *key_and_chain)
    )


def https_client(server, authority, files=()):
    context = ssl.create_default_context(cafile=authority.ca_file)
    if files:
        context.load_cert_chain(*files)
    return http_client(server, verify=context)


@pytest.mark.parametrize(("name", "uri"), [("erp", None), ("mesh", "spiffe://site.example/erp")])
def test_a_certificate_is_the_same_caller_on_both_ports(server, authority, name, uri):
    files = authority.issue(name, uri=uri)
    with grpc_channel(server, authority, files) as channel:
        job = JobServiceStub(channel).CreateJob(CreateJobRequest(instance=quick_request().instance))
    assert server.logs("call ended")[-1]["caller"] == f"cert:{uri or name}"
    with https_client(server, authority, files) as http:
        assert [listed["id"] for listed in http.post(LIST_JOBS, json={}).json()["jobs"]] == [job.id]


def test_without_a_certificate_only_probes_and_metrics_answer(server, authority):
    with grpc_channel(server, authority) as channel, refused(StatusCode.UNAVAILABLE):
        JobServiceStub(channel).ListJobs(ListJobsRequest())
    with https_client(server, authority) as http:
        assert http.post(LIST_JOBS, json={}).status_code == 401
        statuses = [http.get(path).status_code for path in ("/", "/healthz", "/readyz", "/metrics")]
    assert statuses == [401, 200, 200, 200]


def test_another_authoritys_certificate_and_plain_text_are_refused(server, authority, tmp_path):
    files = Authority(tmp_path, "other").issue("erp")
    for channel in (grpc_channel(server, authority, files), server.channel()):
        with channel, refused(StatusCode.UNAVAILABLE):
            JobServiceStub(channel).ListJobs(ListJobsRequest())
    with https_client(server, authority, files) as http, pytest.raises(httpx.TransportError):
        http.post(LIST_JOBS, json={})


def test_each_mistake_in_the_files_is_named(tmp_path, authority):
    (cert, key), (_, other_key) = authority.issue("one"), authority.issue("two")
    damaged, locked = tmp_path / "damaged.pem", tmp_path / "locked.key"
    damaged.write_text(cert.read_text()[:200])
    locking = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.BestAvailableEncryption(b"x")
    locked.write_bytes(serialization.load_pem_private_key(key.read_bytes(), None).private_bytes(*locking))
    for mistake, words in [
        ({"tls_cert": tmp_path / "absent.pem"}, "--tls-cert: cannot read .*absent.pem"),
        ({"tls_cert": key, "tls_key": cert}, "--tls-cert: .* holds no certificate"),
        ({"tls_key": cert}, "--tls-key: .* holds no private key"),
        ({"tls_key": other_key}, "is not the key of the certificate"),
        ({"tls_key": locked}, "needs a password"),
        ({"tls_cert": damaged}, "damaged"),
        ({"tls_client_ca": damaged}, "--tls-client-ca: .* damaged"),
    ]:
        with pytest.raises(ConfigError, match=words):
            load_tls(Config(**{"tls_cert": cert, "tls_key": key} | mistake))

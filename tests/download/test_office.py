"""An office's certificates and proxy. Server and proxy are the tests' own, on loopback."""

import shutil
import ssl
import subprocess

import pytest

from railrisk.api.download import download_data
from tests.download.offers import BBOX
from tests.download.publisher import PATHS, Publisher

BUNDLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE")


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("openssl makes the certificate")
    folder = tmp_path_factory.mktemp("office")
    command = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=office"
    )
    command += " -addext subjectAltName=IP:127.0.0.1 -keyout office.key -out office.pem"
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return folder / "office.pem"


@pytest.fixture
def download(publisher, certificate, tmp_path, monkeypatch):
    """Gets the trains from a server that shows the office's certificate."""
    for name in BUNDLES:
        monkeypatch.delenv(name, raising=False)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, certificate.with_suffix(".key"))
    with Publisher(publisher.files, tls=tls) as server:
        options = {"catalogue": server.write_catalogue(tmp_path / "secure.toml")}
        options["skip"] = [kind for kind in publisher.files if kind != "trains" and " " not in kind]
        yield lambda: download_data(BBOX, tmp_path / "out", **options)


def on_trains(data):
    return next(notice for notice in data.notices if notice.startswith("Trains: not"))


def test_an_unknown_certificate_is_refused(download):
    assert "No secure connection to 127.0.0.1" in on_trains(download())


# OpenSSL takes the system's certificates from SSL_CERT_FILE, which requests by itself ignores.
@pytest.mark.parametrize("setting", ["SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"])
def test_the_offices_certificate_is_trusted(download, certificate, monkeypatch, setting):
    monkeypatch.setenv(setting, str(certificate))
    assert "trains" in download().files


@pytest.mark.parametrize("name", ["absent.pem", "office.key"])
def test_a_wrong_path_to_the_certificate_is_named(download, certificate, monkeypatch, name):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate.with_name(name)))
    told = on_trains(download())
    assert f"REQUESTS_CA_BUNDLE names {certificate.with_name(name)}" in told
    assert "The cache" not in told


def test_a_proxys_login_is_named_without_the_password(download, publisher, pauses, monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", publisher.url.replace("//", "//me:secret@"))
    told = on_trains(download())
    assert "The proxy asks for a login" in told and "secret" not in told and pauses == []


def test_requests_go_through_the_offices_proxy(publisher, tmp_path, monkeypatch):
    with Publisher(publisher.files) as proxy:
        monkeypatch.setenv("HTTP_PROXY", proxy.url)
        proxy.fail("boundaries", 407)
        data = download_data(BBOX, tmp_path / "out")
    assert data.failed == ("boundaries", "osm") and "The proxy asks for a login" in data.notices[0]
    assert publisher.url + PATHS["trains"] in proxy.requests and publisher.requests == []

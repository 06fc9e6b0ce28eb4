import hashlib
import json
import os
import subprocess
import sys
from datetime import date, timedelta

import pytest

from railrisk.api.download import download_data
from railrisk.download import answer, client
from railrisk.download.cache import cache_folder
from railrisk.download.connection import is_allowed
from tests.download.offers import BBOX
from tests.download.publisher import PATHS, SETS, SOURCES

NATIONAL = [kind for kind in SETS if kind != "terrain"]


def told(data, code):
    return " ".join(str(message) for message in data.messages if message.code == code)


def test_every_file_arrives_as_published_with_its_checksum_and_credit(publisher, tmp_path):
    shares = []
    data = download_data(BBOX, tmp_path / "out", progress=lambda share, _: shares.append(share))
    whole = {kind: publisher.files[kind] for kind in NATIONAL if kind != "tunnels"}
    assert {kind: data.files[kind].read_bytes() for kind in whole} == whole
    record = json.loads((tmp_path / "out" / "run.json").read_text("utf-8"))
    assert {entry["kind"]: entry["sha256"] for entry in record["datasets"]} == {
        kind: hashlib.sha256(path.read_bytes()).hexdigest() for kind, path in data.files.items()
    }
    assert "Residents 2025: Bundesamt für Statistik (BFS), GEOSTAT." in told(data, "data_credit")
    assert shares == sorted(shares) and shares[-1] == 1
    assert not data.failed and publisher.count("terrain") == 0


@pytest.mark.parametrize(
    ("kind", "fault", "reason"),
    [
        *((kind, "page", "error page") for kind in ("lines", "trains", "jobs")),
        *(("jobs", fault, "error page") for fault in ("json_error", "empty")),
        ("jobs", "text", "published checksum"),
        ("lines", "json_error", "error page"),
        *((kind, "cut", "cut off") for kind in ("lines", "stations", "jobs")),
        ("jobs", "dropped", "cut off"),
        ("stations", "rows_missing", "cut off, with 1 of 3 rows"),
        ("stations", "no_size", "cut off, with 1 of 3 rows"),
        ("jobs", "no_size", "published checksum"),
        ("jobs", 404, "nothing at this address"),
        ("trains", 429, "too many requests"),
        ("trains", 500, "error 500"),
        ("jobs", 403, "error 403"),
        ("jobs", "redirect", "leads nowhere"),
    ],
)
def test_a_faulty_answer_is_not_taken_and_the_rest_go_on(publisher, tmp_path, kind, fault, reason):
    publisher.fail(kind, fault)
    data = download_data(BBOX, tmp_path / "out")
    assert data.failed == (kind,) and set(data.files) == set(NATIONAL) - {kind}
    message = told(data, "not_downloaded")
    assert reason in message and publisher.url + PATHS[kind] in message
    assert str(tmp_path / "out" / SOURCES[kind].file_name) in message
    assert not list(tmp_path.rglob(f"{kind}.*"))


@pytest.mark.parametrize(
    ("fault", "reason"), [("text", "error page"), ("no_size", "does not tell the size")]
)
def test_a_file_without_a_checksum_is_checked_too(publisher, tmp_path, fault, reason):
    publisher.fail("betriebszaehlungen/items", 404)
    publisher.fail("jobs", fault)
    assert reason in told(download_data(BBOX, tmp_path / "out"), "not_downloaded")


def test_a_file_that_the_server_itself_holds_in_part_is_not_taken(publisher, tmp_path):
    publisher.files["jobs"] = publisher.files["jobs"][:-12]
    assert download_data(BBOX, tmp_path / "out").failed == ("jobs",)


def test_an_export_is_not_trusted_while_its_count_fails(publisher, tmp_path):
    publisher.fail("zugzahlen/records", 503)
    assert download_data(BBOX, tmp_path / "out").failed == ("trains",)


def test_a_mirror_need_not_count(publisher, tmp_path):
    publisher.fail("/records", 404)
    assert download_data(BBOX, tmp_path / "out").failed == ()


@pytest.mark.parametrize(
    ("fault", "times", "waited", "arrives"),
    [
        (503, 3, [1, 2, 4], True),
        (503, 4, [1, 2, 4], False),
        ("cut", 1, [1], True),
        (429, 1, [7], True),
        (404, 1, [], False),
    ],
)
def test_passing_faults_are_tried_again_after_growing_pauses(
    publisher, pauses, tmp_path, fault, times, waited, arrives
):
    publisher.fail("jobs", fault, times)
    assert ("jobs" in download_data(BBOX, tmp_path / "out").files) == arrives
    assert pauses == waited


def test_a_silent_server_is_reported_and_given_up_at_once(publisher, tmp_path, monkeypatch):
    download_data(BBOX, tmp_path / "first")
    next(cache_folder().rglob("trains.csv")).unlink()
    monkeypatch.setattr(client, "TIMEOUTS_S", (5, 0.5))
    monkeypatch.setattr(answer, "TICK_S", 0.01)
    monkeypatch.setattr("railrisk.download.gathering._WORTH_A_WORD_S", 0.01)
    publisher.fail("trains", "silent")
    steps = []
    data = download_data(BBOX, tmp_path / "out", progress=lambda _, step: steps.append(step))
    assert "does not answer in time" in told(data, "not_downloaded")
    assert "Trains: 127.0.0.1 has not answered for 0 s." in steps and publisher.count("trains") == 2


def test_the_cache_serves_another_place_without_a_request(publisher, tmp_path):
    download_data(BBOX, tmp_path / "first")
    publisher.requests.clear()
    data = download_data("2600000,1200000,2601000,1201000", tmp_path / "second")
    assert set(data.files) == set(NATIONAL) and publisher.requests == [PATHS["osm"]]


def test_a_damaged_copy_is_downloaded_again(publisher, tmp_path):
    download_data(BBOX, tmp_path / "first")
    next(cache_folder().rglob("jobs.csv")).write_text("RELI;E_KOORD\n1;2\n")
    assert download_data(BBOX, tmp_path / "offline", offline=True).failed == ("jobs",)
    assert (
        download_data(BBOX, tmp_path / "out").files["jobs"].read_bytes() == publisher.files["jobs"]
    )
    assert publisher.count("jobs") == 2 and publisher.count("residents") == 1


def test_old_copies_serve_when_the_publisher_is_gone(publisher, pauses, tmp_path):
    download_data(BBOX, tmp_path / "first")
    then = str(date.today() - timedelta(days=40))
    for entry in cache_folder().rglob("entry.json"):
        entry.write_text(json.dumps(json.loads(entry.read_text()) | {"downloaded": then}))
    publisher.stop_listening()
    data = download_data(BBOX, tmp_path / "out")
    assert set(data.files) == set(NATIONAL) and not data.failed
    assert f"Jobs: the copy of {then} is used" in told(data, "old_copy")
    assert "127.0.0.1 cannot be reached" in told(data, "old_copy")
    assert pauses == [1, 2, 4]


def test_a_refresh_replaces_downloaded_files_but_not_the_users_own(publisher, tmp_path):
    first = download_data(BBOX, tmp_path / "out")
    first.files["jobs"].write_text("mine")
    publisher.files["residents"] += b"2025;1;2600000;1200000;0;3\r\n"
    for _ in range(2):
        data = download_data(BBOX, tmp_path / "out", refresh=True)
        assert data.files["residents"].read_bytes() == publisher.files["residents"]
        assert data.files["jobs"].read_text() == "mine" and "jobs.csv" in told(
            data, "own_file_kept"
        )


def test_the_guard_of_all_tests_allows_no_shipped_host():
    assert os.environ["RAILRISK_HOSTS"] == "127.0.0.1"
    assert not any(is_allowed(source.host) for sources in SETS.values() for source in sources)


def test_the_guard_holds_in_another_process_and_against_redirects(publisher, tmp_path):
    """The recorder is this test's own server, under a name that the guard does not allow."""
    catalogue = publisher.write_catalogue(tmp_path / "other.toml", host="localhost")
    options = ["--bbox", BBOX, "--out", tmp_path / "out", "--catalogue", catalogue]
    run = subprocess.run(
        [sys.executable, "-m", "railrisk", "download", *options], capture_output=True, text=True
    )
    assert "RAILRISK_HOSTS allows no request to localhost" in run.stderr
    assert publisher.requests == []

    publisher.link_host = "localhost"
    publisher.fail("jobs", "redirect", times=1)
    assert download_data(BBOX, tmp_path / "redirected").failed == ("jobs",)
    assert publisher.count("jobs") == 1

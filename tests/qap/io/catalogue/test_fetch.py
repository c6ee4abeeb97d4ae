"""No test here leaves the machine: the mirrors are on loopback, and apt-get is a script."""

import dataclasses
import hashlib
import os
import subprocess
import sys
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from qapbench.core.errors import InputError
from qapbench.qap.data.instance import Instance
from qapbench.qap.io.catalogue import downloads, fetch
from qapbench.qap.io.catalogue.entries import Entry, entries

CONTENT = b"2\n0 1\n1 0\n0 5\n5 0\n"
DIGEST = Instance([[0, 1], [1, 0]], [[0, 5], [5, 0]]).digest
ENTRY = Entry("toy2", 2, 10, True, hashlib.sha256(CONTENT).hexdigest(), DIGEST[:32])

# It knows the package only after an update into a private folder, and logs its calls.
APT_GET = """#!/bin/sh
echo "$*" >> {log}
case "$*" in
  "-c apt.conf update") grep -q "lists \\"$PWD/lists" apt.conf && touch lists/fresh ;;
  "-c apt.conf download r-cran-qap") test -f lists/fresh && touch qap.deb ;;
  *) echo "E: Unable to locate package" >&2; exit 100 ;;
esac
"""
DPKG_DEB = """#!/bin/sh
data=$3/usr/lib/R/site-library/qap/qaplib
mkdir -p $data && printf '{content}' > $data/toy2.dat && echo 1 > $data/stranger.dat
"""


@pytest.fixture(autouse=True)
def sources(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.delenv("QAPBENCH_DATA", raising=False)
    monkeypatch.setattr(downloads, "MIRRORS", ())
    monkeypatch.setattr(downloads, "_PAUSES", (0, 0))
    monkeypatch.setattr(fetch, "_bypassed", set())
    monkeypatch.setattr(fetch, "entries", lambda: {"toy2": ENTRY})
    choose = partial(monkeypatch.setenv, "QAPBENCH_SOURCES")
    choose("data,cache")
    return choose


@pytest.fixture
def apt_log(tmp_path, monkeypatch):
    log, scripts = tmp_path / "apt.log", tmp_path / "bin"
    scripts.mkdir()
    for name, script in (("apt-get", APT_GET), ("dpkg-deb", DPKG_DEB)):
        (scripts / name).write_text(script.format(log=log, content=CONTENT.decode()))
        (scripts / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{scripts}{os.pathsep}{os.environ['PATH']}")
    return log


@pytest.fixture
def site(tmp_path, monkeypatch):
    """Two mirrors, served from the folders a and b."""
    for mirror in "ab":
        (tmp_path / "site" / mirror).mkdir(parents=True)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "site")
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        address = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setattr(downloads, "MIRRORS", (f"{address}/a", f"{address}/b"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield tmp_path / "site"
        server.shutdown()


def test_the_generator_makes_qaplibs_own_numbers(sources):
    sources("generator")
    made = [e for name, e in entries().items() if name.startswith("tai") and name[-1] in "ac"]
    assert len(made) == 15
    for entry in made:
        assert fetch.fetch(entry).digest.startswith(entry.digest)


def test_debian_fills_the_cache_even_without_package_lists(sources, apt_log):
    sources("cache,debian")
    assert [fetch.fetch(ENTRY).best_known for _ in range(2)] == [10, 10]
    assert len(apt_log.read_text().splitlines()) == 3
    assert [path.name for path in fetch.cache_folder().iterdir()] == ["toy2.dat"]


def test_a_corrupt_cache_file_is_repaired(sources, apt_log):
    fetch.cache_folder().mkdir(parents=True)
    (fetch.cache_folder() / "toy2.dat").write_bytes(CONTENT.replace(b"5", b"6"))
    with pytest.raises(InputError, match=r"toy2\.dat is corrupt"):
        fetch.fetch(ENTRY)
    sources("cache,debian")
    assert fetch.fetch(ENTRY).digest == DIGEST
    assert (fetch.cache_folder() / "toy2.dat").read_bytes() == CONTENT


def test_a_cache_that_cannot_be_written_costs_one_download(sources, apt_log, tmp_path):
    (tmp_path / "cache").write_text("A file in the way stops root too.")
    sources("cache,debian")
    assert [fetch.fetch(ENTRY).digest for _ in range(2)] == [DIGEST] * 2
    assert apt_log.read_text().count("update") == 1


def test_a_reader_never_sees_half_a_file_while_others_write():
    script = (
        "from qapbench.qap.io.catalogue import fetch\n"
        "for _ in range(60): fetch.replace_file(fetch.cache_folder() / 'toy2.dat', b'7' * 2**18)"
    )
    fetch.replace_file(path := fetch.cache_folder() / "toy2.dat", b"7" * 2**18)
    writers = [subprocess.Popen([sys.executable, "-c", script]) for _ in range(2)]
    sizes = {path.stat().st_size}
    while any(writer.poll() is None for writer in writers):
        sizes.add(path.stat().st_size)
    assert (sizes, [writer.returncode for writer in writers]) == ({2**18}, [0, 0])
    assert list(fetch.cache_folder().iterdir()) == [path]


def test_a_data_folder_may_hold_any_layout_but_only_the_right_numbers(tmp_path, monkeypatch):
    monkeypatch.setenv("QAPBENCH_DATA", f"{tmp_path / 'absent'}{os.pathsep}{tmp_path}")
    (tmp_path / "TOY2.DAT").write_text("2 0 1 1 0\r\n0 5 5 0")
    assert fetch.fetch(ENTRY).name == "toy2"
    (tmp_path / "TOY2.DAT").write_text("2 0 5 5 0 0 1 1 0")
    with pytest.raises(InputError, match="not QAPLIB's"):
        fetch.fetch(ENTRY)


def test_the_second_mirror_serves_if_the_first_has_other_bytes(sources, site):
    (site / "a/toy2.dat").write_text("<html>")
    (site / "b/toy2.dat").write_bytes(CONTENT)
    sources("https")
    assert fetch.fetch(ENTRY).digest == DIGEST
    assert (fetch.cache_folder() / "toy2.dat").read_bytes() == CONTENT


@pytest.mark.parametrize(("statuses", "requests"), [([503, 429], 3), ([500] * 5, 3), ([404], 1)])
def test_a_pinned_address_is_retried_if_its_failure_may_pass(
    sources, site, apt_log, monkeypatch, statuses, requests
):
    (site / "a/Toy2.dat").write_bytes(CONTENT)
    entry = dataclasses.replace(
        ENTRY, collection="toys", address=f"{downloads.MIRRORS[0]}/Toy2.dat"
    )
    asked, serve = [], SimpleHTTPRequestHandler.do_GET

    def flaky(handler):
        asked.append(handler.path)
        if len(asked) > len(statuses):
            return serve(handler)
        return handler.send_error(statuses[len(asked) - 1])

    monkeypatch.setattr(SimpleHTTPRequestHandler, "do_GET", flaky)
    sources("debian,https")
    if requests > len(statuses):
        assert fetch.fetch(entry).digest == DIGEST
    else:
        with pytest.raises(InputError, match=f"HTTP {statuses[0]}"):
            fetch.fetch(entry)
    assert asked == ["/a/Toy2.dat"] * requests
    assert not apt_log.exists()


def test_a_download_that_was_bypassed_is_not_waited_for_again(sources, site, apt_log):
    other = dataclasses.replace(ENTRY, name="other")
    (site / "a/other.dat").write_bytes(CONTENT)
    sources("debian,https")
    assert [fetch.fetch(other).name for _ in range(2)] == ["other"] * 2
    assert apt_log.read_text().count("update") == 1


def test_if_all_fail_the_message_says_what_was_tried_and_what_to_do(sources, site, monkeypatch):
    monkeypatch.setenv("PATH", "")
    (site / "b/toy2.dat").write_text("<html>")
    sources("data,cache,generator,debian,https")
    with pytest.raises(InputError) as error:
        fetch.fetch(ENTRY)
    for part in (
        "apt-get is not installed",
        "HTTP 404",
        "wrong checksum",
        str(fetch.cache_folder()),
    ):
        assert part in str(error.value)


def test_a_mistyped_source(sources):
    sources("cache,debain")
    with pytest.raises(InputError, match="did you mean debian"):
        fetch.fetch(ENTRY)


def test_each_taillard_e_instance_is_in_the_folder_for_its_size():
    own = [entry for entry in entries().values() if entry.collection == "taillard_e"]
    assert len(own) == 100
    assert all(entry.address.endswith(f"/taillard{entry.n}e/{entry.name}.dat") for entry in own)

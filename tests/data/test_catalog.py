import email.utils
import functools
import gzip
import hashlib
import http.server
import threading
import time
import types

import numpy as np
import pytest
from oracles import distances
from sklearn.datasets import load_iris

from clusterbench import InputError, cluster
from clusterbench.common.errors import DataUnavailable
from clusterbench.data import catalog, catalog_formats, download
from clusterbench.data.sources import CatalogFile, Locator, sources_of

CONTENT = b"1 2\n3 4\n"
PACKED = gzip.compress(CONTENT, mtime=0)
CHECKSUM = hashlib.sha256(CONTENT).hexdigest()
DOWNLOADED = [name for name in catalog.CATALOG if sources_of(name) and name != "kegg"]
DOWNLOADED = [name for name in DOWNLOADED if name not in catalog.P_MEDIANS]


@pytest.fixture
def waits(monkeypatch):
    asked = []
    monkeypatch.setattr(download, "time", types.SimpleNamespace(sleep=asked.append))
    return asked


@pytest.fixture
def server(waits, monkeypatch):
    """On loopback: `whole`; `cut` ends early; `busy` fails twice, `down` always; `page` is HTML;
    `dated` names a time to retry; `stalled` falls silent; `once` and `twice` come gzipped."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            statuses = {"/gone": 404, "/down": 503, "/busy": 503 if len(requests) < 3 else 200}
            body = b"\n<html>Sign in</html>" if self.path == "/page" else CONTENT
            if is_encoded := self.path.startswith(("/once", "/twice")):
                body = PACKED if self.path.startswith("/once") else gzip.compress(PACKED)
            statuses["/dated"] = statuses["/busy"]
            self.send_response(statuses.get(self.path, 200))
            self.send_header("Content-Length", str(len(body)))
            wait = (
                email.utils.formatdate(time.time() + 20, usegmt=True)
                if self.path == "/dated"
                else "2"
            )
            self.send_header("Retry-After", wait if len(requests) == 1 else "soon")
            if is_encoded:
                self.send_header("Content-Encoding", "gzip")
            self.end_headers()
            self.wfile.write(body[:3] if self.path in ("/cut", "/stalled") else body)
            if self.path == "/stalled":
                self.rfile.read(1)  # until the client gives up

    requests = []
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        threading.Thread(target=functools.partial(httpd.serve_forever, 0.01)).start()
        yield f"http://127.0.0.1:{httpd.server_port}", requests
        httpd.shutdown()


def test_a_download_is_checked_and_then_cached(server, tmp_path):
    address, requests = server
    locator, source = (
        Locator(None, tmp_path, False),
        CatalogFile("x.txt", CHECKSUM, f"{address}/whole"),
    )
    assert locator.locate(source).read_bytes() == CONTENT
    assert locator.locate(source) == tmp_path / "x.txt"
    assert len(requests) == 1
    (tmp_path / "x.txt").write_text("rotten")
    assert locator.locate(source).read_bytes() == CONTENT


def test_a_fault_that_may_pass_is_tried_again_after_a_wait(server, waits, tmp_path):
    source = CatalogFile("x.txt", CHECKSUM, f"{server[0]}/busy")
    assert Locator(None, tmp_path, False).locate(source).read_bytes() == CONTENT
    assert waits == [2, 1.5]


def test_the_time_to_try_again_may_be_a_date(server, waits):
    assert download.download(f"{server[0]}/dated") == CONTENT
    assert waits == [pytest.approx(15, abs=5), 1.5]


@pytest.mark.parametrize(
    ("name", "file"), [("once.gz", PACKED), ("twice.gz", PACKED), ("once.txt", CONTENT)], ids=len
)
def test_only_an_encoding_that_is_not_the_files_own_is_undone(server, name, file):
    assert download.download(f"{server[0]}/{name}") == file


def test_a_stall_is_called_a_time_out(server):
    with pytest.raises(download.DownloadFailed, match=r"timed out|in time"):
        download.download(f"{server[0]}/stalled", waits=(), timeout=(5, 0.3))


def test_without_a_checksum_only_what_can_be_read_is_cached(server, tmp_path):
    locator, source = Locator(None, tmp_path, False), CatalogFile("x.txt", "", f"{server[0]}/whole")
    with pytest.raises(DataUnavailable, match="is not that data set"):
        locator.locate(source, catalog.CATALOG["kegg"].read_checked)
    assert not list(tmp_path.iterdir())
    (tmp_path / "x.txt").write_text("<html>cached by an earlier release</html>")
    assert locator.locate(source, np.loadtxt).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("path", "checksum", "cause", "tries"),
    [
        ("whole", "0" * 64, "wrong checksum", 1),
        ("cut", "", "broke off", 4),
        ("gone", CHECKSUM, "HTTP 404 Not Found", 1),
        ("down", CHECKSUM, "HTTP 503 Service Unavailable, in 4 tries", 4),
        ("page", "", "is a web page", 1),
    ],
)
def test_a_bad_download_leaves_nothing_behind(server, tmp_path, path, checksum, cause, tries):
    url = f"{server[0]}/{path}"
    with pytest.raises(DataUnavailable, match=f"x.txt .*{cause}.* Get it from {url}"):
        Locator(None, tmp_path, False).locate(CatalogFile("x.txt", checksum, url))
    assert len(server[1]) == tries
    assert not list(tmp_path.iterdir())


def test_offline_nothing_is_requested(server, tmp_path):
    address, requests = server
    with pytest.raises(DataUnavailable, match=f"downloads are off.*put it.*{tmp_path}"):
        Locator.from_environment(tmp_path).locate(
            CatalogFile("x.txt", CHECKSUM, f"{address}/whole")
        )
    assert not requests


def test_a_wrong_file_in_the_data_folder_is_not_passed_off_as_the_real_one(tmp_path):
    (tmp_path / "a1.data.gz").write_bytes(gzip.compress(CONTENT))
    with pytest.raises(InputError, match="checksum"):
        catalog.load("a1", Locator.from_environment(tmp_path), stand_ins=True)


def test_the_bundled_sets():
    iris, cancer = (catalog.load(n, Locator.from_environment()) for n in ("iris", "breast_cancer"))
    assert (iris.points == load_iris().data).all()
    assert np.bincount(cancer.classes).tolist() == [444, 239]
    assert cluster(cancer.points, 2).objective == pytest.approx(1.9323e4, abs=1)


def test_a_graph_gives_its_shortest_paths_and_a_repeated_edge_its_last_length(tmp_path):
    (tmp_path / "graph").write_text(" 3 4 1\n 1 2 1\n 2 3 4\n 2 1 5\n 1 3 20\n")
    paths = catalog_formats.shortest_paths(tmp_path / "graph")[0]
    assert paths.tolist() == [[0, 5, 9], [5, 0, 4], [9, 4, 0]]


@pytest.mark.parametrize("name", DOWNLOADED)
def test_each_real_set_loads(real, name):
    dataset = real(name)
    assert dataset.points.shape == catalog.CATALOG[name].shape
    assert dataset.classes is None or dataset.classes.max() + 1 == dataset.true_k


@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("bavaria1", 60.2547e10),
        ("u1060", 9.8319e9),
        ("segmentation", 3.5606e7),
        ("page_blocks", 5.7937e10),
    ],
)
def test_real_sets_give_the_inca_papers_two_cluster_value(real, name, published):
    assert cluster(real(name).points, 2, "inca").objective == pytest.approx(published, rel=1e-4)


def overlap(dataset):
    points, classes = dataset.points, dataset.classes
    means = [points[classes == label].mean(axis=0) for label in range(dataset.true_k)]
    return np.mean(distances(points, means).argmin(axis=1) != classes)


@pytest.mark.parametrize("name", ["a1", "a2", "a3", "s1", "s2", "s3", "s4"])
def test_a_stand_in_overlaps_about_as_much_as_the_real_set(real, name):
    assert overlap(catalog.stand_in(name)) == pytest.approx(overlap(real(name)), rel=0.2, abs=0.006)


@pytest.mark.parametrize("name", ["a1", "s3", "d15"])
def test_a_stand_in_is_named_so_and_has_the_same_size_and_k(name, caplog):
    dataset, entry = catalog.load(name, Locator.from_environment(), True), catalog.CATALOG[name]
    assert (dataset.name, dataset.points.shape) == (f"{name}-synthetic", entry.shape)
    assert len(set(dataset.classes)) == entry.true_k
    assert dataset.checksum == catalog.stand_in(name).checksum
    assert "stand-in" in caplog.text


def test_the_kegg_reader_drops_the_three_empty_columns_and_checks_the_shape(tmp_path):
    table = np.arange(1, 5 * 23 + 1.0).reshape(5, 23)
    table[:, [2, 7, 11]] = 0
    table[3, 7] = 1
    path = tmp_path / sources_of("kegg")[0].file
    path.write_text(
        "".join(f"aac{i:05},{','.join(map(str, row))}\n" for i, row in enumerate(table))
    )
    assert (catalog_formats.kegg(path)[0] == np.delete(table, [2, 7, 11], axis=1)).all()
    with pytest.raises(InputError, match=r"shape \(5, 20\), not \(53413, 20\)"):
        catalog.load("kegg", Locator.from_environment(tmp_path))


def test_an_image_is_cut_into_blocks(tmp_path):
    (tmp_path / "x.pgm").write_bytes(b"P5\n8 4\n255\n" + bytes(range(32)))
    blocks = catalog_formats.image_blocks(tmp_path / "x.pgm")[0]
    assert blocks[1].tolist() == [4, 5, 6, 7, 12, 13, 14, 15, 20, 21, 22, 23, 28, 29, 30, 31]


def test_list_and_fetch(cli):
    assert "alpha=3.0" in cli("list", "algorithms").stdout
    assert "dls_a1" in cli("list", "configs").stdout
    assert "to fetch" in cli("list", "datasets").stdout
    assert "150 x 4" in cli("fetch", "iris").stdout
    assert "a1.data.gz" in cli("fetch", "a1", code=2).stderr
    assert "Did you mean 'iris'" in cli("fetch", "irs", code=2).stderr

import functools
import gzip
import hashlib
import http.server
import threading

import numpy as np
import pytest
from oracles import distances
from sklearn.datasets import load_iris

from clusterbench import InputError, cluster
from clusterbench.data import catalog, catalog_formats
from clusterbench.data.sources import Locator, Source, sources_of
from clusterbench.errors import DataUnavailable

CONTENT = b"1 2\n3 4\n"
CHECKSUM = hashlib.sha256(CONTENT).hexdigest()
DOWNLOADED = [name for name in catalog.CATALOG if sources_of(name) and name != "kegg"]


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Serves `whole` and `cut`, which ends early, on loopback."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_response(200 if self.path in ("/whole", "/cut") else 404)
            self.send_header("Content-Length", str(len(CONTENT)))
            self.end_headers()
            self.wfile.write(CONTENT[:3] if self.path == "/cut" else CONTENT)

    requests = []
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        threading.Thread(target=functools.partial(httpd.serve_forever, 0.01)).start()
        yield f"http://127.0.0.1:{httpd.server_port}", requests
        httpd.shutdown()


def test_a_download_is_checked_and_then_cached(server, tmp_path):
    address, requests = server
    locator, source = Locator(None, tmp_path, False), Source("x.txt", CHECKSUM, f"{address}/whole")
    assert locator.locate(source).read_bytes() == CONTENT
    assert locator.locate(source) == tmp_path / "x.txt"
    assert len(requests) == 1
    (tmp_path / "x.txt").write_text("rotten")
    assert locator.locate(source).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("path", "checksum"), [("whole", "0" * 64), ("cut", ""), ("gone", CHECKSUM)]
)
def test_a_bad_download_leaves_nothing_behind(server, tmp_path, path, checksum):
    url = f"{server[0]}/{path}"
    with pytest.raises(DataUnavailable, match=f"x.txt .* Get it from {url}"):
        Locator(None, tmp_path, False).locate(Source("x.txt", checksum, url))
    assert not list(tmp_path.iterdir())


def test_offline_nothing_is_requested(server, tmp_path):
    address, requests = server
    with pytest.raises(DataUnavailable, match=f"downloads are off.*put it.*{tmp_path}"):
        Locator.from_environment(tmp_path).locate(Source("x.txt", CHECKSUM, f"{address}/whole"))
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

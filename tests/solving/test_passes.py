"""Data that is larger than memory. The limits are lowered, so that 9000 rows are."""

import gzip
import json
import os
import sys
import tracemalloc
from pathlib import Path

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from distributed import Client
from in_parts import TRUTH, XYZ, N, saved, summary
from oracles import METRICS, distances, same_partition
from sklearn.cluster import KMeans

from clusterbench import Clusterer, InputError, cluster, load_model
from clusterbench.algorithms.auto.refining import Refinement
from clusterbench.reading.parts import base

pytestmark = [
    pytest.mark.filterwarnings("ignore:left out"),
    pytest.mark.usefixtures("small_memory"),
]

FORMATS = ("folder", "data.parquet", "data.csv", "data.csv.gz", "data.npy")


def assert_of_all_rows(points, labels, centers, objective, metric="sqeuclidean", weights=1):
    table = distances(np.asarray(points, float), np.array(centers), metric)
    assert (labels == table.argmin(axis=1)).all()
    assert objective == pytest.approx((weights * table.min(axis=1)).sum(), rel=1e-10)


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_the_means_of_all_rows_and_writes_them_in_order(cli, frame, name):
    found = summary(
        cli, "cluster", saved(frame, name), "-k", 6, "-o", "out.csv", "--save", "m.json"
    )
    assert (found["n"], found["sample"]) == (N, pytest.approx(600, abs=40))
    assert same_partition(found["labels"], TRUTH)
    assert_of_all_rows(frame[XYZ], found["labels"], found["centers"], found["objective"])
    assert found["centers"] == pytest.approx(frame[XYZ].groupby(found["labels"]).mean().to_numpy())
    assert found["sizes"] == [each["size"] for each in found["profiles"]] == [1500] * 6
    expected = frame[XYZ].set_axis(["column1", "column2", "column3"], axis=1)
    expected = (expected if name == "data.npy" else frame).assign(cluster=found["labels"])
    pd.testing.assert_frame_equal(pd.read_csv("out.csv"), expected)

    again = summary(cli, "assign", "m.json", name, "-o", "out.parquet")
    pd.testing.assert_frame_equal(pd.read_parquet("out.parquet"), expected)
    assert again["labels"] == cluster(name, 6).labels.tolist() == found["labels"]
    assert Clusterer(6, random_state=0).fit(name).predict(Path(name)).tolist() == found["labels"]
    is_far = load_model("m.json").assign(frame[XYZ].to_numpy())[1]
    assert again["far_points"] == np.flatnonzero(is_far).tolist()


@pytest.mark.parametrize("name", FORMATS)
def test_the_typical_row_is_named_as_in_the_data(cli, frame, name):
    for profile in summary(cli, "cluster", saved(frame, name), "-k", 6)["profiles"]:
        row, cells = profile["typical"]["row"], profile["typical"]["cells"]
        if name == "folder":
            number, file = row.split(" of ")
            x = pd.read_parquet(f"folder/{file}").x[int(number) - 1]
        else:
            x = frame.x[row - 1 - (".csv" in name)]
        assert float(cells[0]) == x


@pytest.mark.parametrize("metric", [*METRICS, "cosine"])
def test_the_objective_is_that_of_all_rows_under_each_metric(frame, metric):
    result = cluster(saved(frame, "folder"), 6, metric=metric)
    assert_of_all_rows(frame[XYZ], result.labels, result.centers, result.objective, metric)
    assert result.objective < 1.01 * cluster(frame, 6, metric=metric).objective
    assert not result.optimal


def test_a_pass_is_a_step_of_k_means_on_all_rows(monkeypatch):
    points = np.random.default_rng(0).random((N, 3)) + 1e4
    monkeypatch.setattr(Refinement, "run", _in_parts_from(points[:20], steps=1))
    result = cluster(da.from_array(points, (1000, 2)), 20, effort=0.01)
    step = KMeans(20, init=points[:20], n_init=1, max_iter=1).fit(points)
    assert result.centers == pytest.approx(step.cluster_centers_, abs=1e-9)


def test_more_effort_buys_more_passes():
    points = da.from_array(np.random.default_rng(0).random((N, 3)), 1000)
    assert cluster(points, 20).objective < 0.99 * cluster(points, 20, effort=0.01).objective


def _in_parts_from(centers, steps):
    """In place of `Refinement.run`: only its steps, from those centres."""
    return lambda self, *_: self._after_steps(centers, self._pass(centers, steps), steps)


@pytest.mark.parametrize("scale", ["zscore", "minmax"])
def test_scaling_and_weights_are_those_of_all_rows(cli, frame, scale):
    frame["w"], frame.loc[4321, "x"] = np.arange(N) % 4, 25.0
    whole = cluster(frame[XYZ], 6, scale=scale, weights=frame.w)
    cli(
        "cluster",
        saved(frame, "folder"),
        "-k",
        6,
        "--scale",
        scale,
        "--weight-column",
        "w",
        "--save",
        "m.json",
    )
    result = cluster(dd.from_pandas(frame, 5), 6, scale=scale, weights=frame.w)
    for model in (load_model("m.json"), result.model):
        assert model.encoder.scaling.shift == pytest.approx(whole.model.encoder.scaling.shift)
        assert model.encoder.scaling.factor == pytest.approx(whole.model.encoder.scaling.factor)
        assert same_partition(model.predict(frame), whole.labels)
    assert result.objective == pytest.approx(whole.objective)


@pytest.mark.parametrize("name", ["folder", "data.csv"])
def test_preparing_choosing_k_and_reporting_work(cli, frame, name):
    frame["plan"] = np.where(TRUTH < 2, "gold", "free")
    frame.loc[::50, "z"], frame["count"] = np.nan, np.arange(N)
    outputs = "--report", "page.html", "--plot", "plot.png", "--save", "m.json"
    found = summary(cli, "cluster", saved(frame, name), "--prepare", *outputs)
    assert (found["k"], found["columns"]) == (6, [*XYZ, "plan"])
    assert load_model("m.json").predict(frame).tolist() == found["labels"]
    assert f"a sample of {found['sample']}" in Path("page.html").read_text("utf-8")
    assert f"{found['sizes'][0]:,} rows, 1" in Path("page.html").read_text("utf-8")


@pytest.mark.parametrize("metric", ["sqeuclidean", "l1"])
@pytest.mark.parametrize("seed", range(3))
def test_far_rows_that_the_sample_missed_get_their_centres(frame, metric, seed):
    frame.loc[[17, 5000], "x"] = 1e6, -1e20
    result = cluster(saved(frame, "folder"), 8, metric=metric, seed=seed)
    assert sorted(result.sizes) == [1, 1, 1499, 1499, 1500, 1500, 1500, 1500]
    assert "18 of part.0.parquet" in result.describe().typical_row.tolist()


def test_with_k_chosen_a_far_row_drags_no_centre(frame):
    frame.loc[17, "x"] = 1e12
    result = cluster(saved(frame, "folder"))
    assert (result.k, np.abs(result.centers).max()) == (6, pytest.approx(11, abs=0.2))
    assert result.outliers == [17]


def test_a_centre_that_loses_its_rows_is_given_others(frame, monkeypatch):
    stranded = np.vstack([frame[XYZ][750:7500:1500], [999, 999, 999]])
    monkeypatch.setattr(Refinement, "run", _in_parts_from(stranded, steps=0))
    result = cluster(saved(frame, "folder"), 6)
    assert (len(result.sizes), result.sizes.min() > 0) == (6, True)
    assert_of_all_rows(frame[XYZ], result.labels, result.centers, result.objective)


def test_first_centres_keep_their_numbers_and_a_time_limit_is_heeded(frame):
    init = frame[XYZ][750::1500]
    assert (cluster(saved(frame, "folder"), init=init, scale="zscore").labels == TRUTH).all()
    shares = []
    result = cluster("folder", 6, time_limit=1e-6, progress=shares.append)
    assert (result.timed_out, len(result.labels), shares[-1]) == (True, N, 1)
    assert len(shares) > 20


@pytest.mark.parametrize("name", ["folder", "data.csv"])
def test_a_missing_number_is_named_or_dropped_wherever_it_is(cli, frame, name):
    cli("cluster", saved(frame, name), "-k", 6, "--save", "m.json")
    frame.loc[8000, "y"] = np.nan
    place = {"folder": "folder/part.10.parquet, row 501", "data.csv": "data.csv, row 8002"}[name]
    Path("out.csv").write_text("old")
    for command in (("cluster", saved(frame, name), "-k", 6), ("assign", "m.json", name)):
        error = cli(*command, "-o", "out.csv", code=2).stderr
        assert f"{place}, column 'y': the number is missing" in error
        assert (Path("out.csv").read_text("utf-8"), list(Path().glob(".*draft"))) == ("old", [])
    with pytest.raises(InputError, match="with columns= or exclude="):
        cluster(name, 6)
    frame.loc[:1600, "x"] = np.nan  # and so whole blocks
    for command in (("cluster", saved(frame, name), "-k", 5), ("assign", "m.json", name)):
        done = cli(*command, "--drop-missing", "-o", "out.csv", "--json")
        assert "Dropped 1602 of 9000 rows" in done.stderr
        written = pd.read_csv("out.csv").cluster
        assert written.isna().equals(frame.isna().any(axis=1))
        assert written.dropna().tolist() == json.loads(done.stdout)["labels"]


def spoil_pages(path):
    content = bytearray(Path(path).read_bytes())
    content[4:400] = bytes(396)
    Path(path).write_bytes(content)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: Path(path).write_bytes(Path(path).read_bytes()[:-20]), "is damaged"),
        (lambda path: Path(path).write_bytes(b""), "is damaged"),
        (spoil_pages, "is damaged"),
        (
            lambda path: pd.read_parquet(path).rename(columns={"y": "w"}).to_parquet(path),
            "lacks 'y' and adds 'w'",
        ),
        (lambda path: pd.read_parquet(path).astype({"y": str}).to_parquet(path), "another type"),
    ],
)
def test_a_bad_part_is_named_and_nothing_is_written(cli, frame, spoil, message):
    cli("cluster", saved(frame, "folder"), "-k", 6, "--save", "m.json")
    spoil("folder/part.7.parquet")
    for command in (("cluster", "folder", "-k", 6), ("assign", "m.json", "folder")):
        for output in ("out.csv", "out.parquet"):
            error = cli(*command, "-o", output, code=2).stderr
            assert "Error: folder/part.7.parquet: " in error
            assert message in error
    assert sorted(os.listdir()) == ["folder", "m.json"]


@pytest.mark.parametrize("is_small", [True, False])
def test_a_folder_may_be_partitioned_and_its_files_differ_harmlessly(
    cli, frame, is_small, set_limits
):
    set_limits(whole_parquet_bytes=10**9 * is_small)
    frame["x"] = frame.x.round()
    for year, some in (
        (2019, frame[:0]),
        (2020, frame[:4000].astype({"x": int})),
        (2021, frame.iloc[4000:, ::-1]),
    ):
        Path(f"folder/year={year}").mkdir(parents=True)
        some.to_parquet(f"folder/year={year}/000_0", index=False)
    Path("folder/README.md").write_text("Notes")
    done = cli("cluster", "folder", "-k", 6, "-o", "out.parquet")
    assert "skipped what is not Parquet: README.md" in done.stderr
    assert ("sample" in done.stdout) != is_small
    written = pd.read_parquet("out.parquet")
    pd.testing.assert_frame_equal(written[frame.columns], frame)
    assert written.year.tolist() == ["2020"] * 4000 + ["2021"] * 5000
    assert same_partition(written.cluster, TRUTH)
    assert (
        "is inside the input" in cli("cluster", "folder", "-o", "folder/out.parquet", code=2).stderr
    )


def test_vectors_in_one_row_group_are_read_a_block_at_a_time(set_limits):
    set_limits(block_bytes=250_000)
    points = np.random.default_rng(0).normal(size=(60_000, 32)).astype(np.float32)
    column = pa.FixedSizeListArray.from_arrays(points.ravel(), 32)
    pq.write_table(pa.table({"embedding": column}), "data.parquet", use_dictionary=False)
    cluster("data.parquet", 4, effort=0.01)
    tracemalloc.start()
    held = []
    result = cluster(
        "data.parquet", 4, effort=0.01, progress=lambda _: held.append(pa.total_allocated_bytes())
    )
    peak = tracemalloc.get_traced_memory()[1] + max(held) - pa.total_allocated_bytes()
    tracemalloc.stop()
    assert peak < 0.8 * points.nbytes
    assert_of_all_rows(points, result.labels, result.centers, result.objective)


@pytest.mark.parametrize("is_quick", [True, False])
@pytest.mark.parametrize(
    "write",
    [
        lambda f: f.to_csv(index=False, sep=";", decimal=",", lineterminator="\r\n").encode(
            "utf-8-sig"
        ),
        lambda f: f.to_csv(index=False, lineterminator="\r").encode(),
        lambda f: f.to_csv(index=False, header=False).strip().encode(),
        lambda f: f.assign(name='two\nlines, "é"').to_csv(index=False).encode("cp1252"),
        lambda f: b"Title\n\n" + f.to_csv(index=False).replace("00\n", "00\n\n# note\n").encode(),
        lambda f: f.to_csv(index=False).replace("item 77\n", '5" disk\n').encode(),
        lambda f: (
            b"1500 3\n" + f[XYZ].set_axis(["w"] * 1500).to_csv(header=False, sep=" ").encode()
        ),
    ],
)
def test_text_in_blocks_reads_as_it_does_whole(cli, frame, write, is_quick, set_limits):
    set_limits(quick_from_bytes=10**9 * (not is_quick))
    set_limits(whole_bytes=15_000)
    set_limits(block_bytes=10_000)
    Path("data.csv").write_bytes(write(frame[5::6]))
    assert summary(cli, "cluster", "data.csv", "-k", 6, "--save", "m.json", "-o", "out.csv")[
        "sample"
    ]
    streamed = summary(cli, "assign", "m.json", "data.csv", "-o", "out.parquet")
    names = cli("assign", "m.json", "data.csv").stdout
    set_limits(whole_bytes=10**9)
    assert summary(cli, "assign", "m.json", "data.csv", "-o", "whole.parquet") == streamed
    assert cli("assign", "m.json", "data.csv", "-o", "whole.csv").stdout == names
    assert Path("out.csv").read_bytes() == Path("whole.csv").read_bytes()
    assert pq.read_table("out.parquet").equals(pq.read_table("whole.parquet"))


def test_a_column_of_text_has_one_type_in_parquet_whatever_its_blocks_hold(cli, frame):
    late = np.arange(N) > 8000
    frame["code"], frame["size"] = np.where(late, "n/x", "7"), np.where(late, "1.5", "1")
    frame["rare"] = np.where(late, "3", "")
    cli("cluster", saved(frame, "data.csv"), "-k", 6, "--columns", "x..z", "-o", "out.parquet")
    written = pq.read_table("out.parquet", columns=["code", "size", "rare"]).to_pylist()
    assert written[0] == {"code": "7", "size": 1.0, "rare": None}
    assert written[-1] == {"code": "n/x", "size": 1.5, "rare": 3}


def test_faults_late_in_a_text_file_are_named(cli, frame):
    text = frame.to_csv(index=False).encode()
    for content, message in (
        (text.replace(b"item 8000", b"a,b"), "data.csv, row 8002: 5 cells"),
        (text.replace(b"item 8000", b"\xe9"), "data.csv, line 8002: this is not utf-8"),
        (gzip.compress(text)[:50_000] + gzip.compress(text)[-4:], "the gzip data is damaged"),
    ):
        Path("data.csv").write_bytes(content)
        assert message in cli("cluster", "data.csv", "-k", 6, code=2).stderr


def test_data_that_changes_between_passes_is_refused(frame):
    def shorten(share):
        if share > 0.1:
            saved(frame[:-750].sample(frac=0.99, random_state=0), "folder")

    with pytest.raises(InputError, match="changed while it was being read"):
        cluster(saved(frame, "folder"), 6, progress=shorten)


@pytest.mark.parametrize(
    ("options", "setting"),
    [
        (("--algorithm", "exact"), "the algorithm exact"),
        (("--bound", "1"), "--bound"),
        (("--certificate", "c.json"), "--certificate"),
    ],
)
def test_what_needs_all_rows_says_so_before_reading_them(cli, frame, options, setting):
    spoil_pages(saved(frame, "folder") + "/part.0.parquet")
    error = cli("cluster", "folder", "-k", 6, *options, code=2).stderr
    assert f"{setting} needs all rows in memory, and folder has" in error


def test_a_mapped_file_and_a_small_collection_still_go_to_any_algorithm(frame):
    expected = cluster(frame[XYZ], 6, "kmeans").labels
    assert (cluster(saved(frame, "data.npy"), 6, "kmeans").labels == expected).all()
    few = frame[XYZ].to_numpy()[::20]
    for algorithm in ("auto", "pnn"):
        found = cluster(da.from_array(few, 100), 6, algorithm)
        assert (found.labels == cluster(few, 6, algorithm).labels).all()
    never = da.from_delayed(dask.delayed(pytest.fail)("it was read"), (10**9, 9), float)
    with pytest.raises(InputError, match=r"kmeans needs all rows in memory.*compute\(\)"):
        cluster(never, 6, "kmeans")


def test_dask_collections_of_any_chunks_are_clustered(frame):
    points, table = frame[XYZ].to_numpy(), dd.from_pandas(frame, 7)
    for data in (
        da.from_array(points, (1234, 1)),
        table[XYZ].to_dask_array(),  # of unknown sizes
        dd.concat([table[table.x > 99], table]),  # with empty partitions
    ):
        result = Clusterer(6, random_state=0).fit(data).result_
        assert isinstance(result.labels, np.ndarray)
        assert same_partition(result.labels, TRUTH)
        assert (result.predict(data) == result.labels).all()
    assert cluster(table.x, 3).sizes.tolist().count(1500) == 2
    points = points.copy()
    points[8000, 2] = np.nan
    for use in (lambda x: cluster(x, 6), result.predict):
        with pytest.raises(InputError, match=r"points\[8000, 2\] is nan"):
            use(da.from_array(points, 1000))


@pytest.mark.parametrize("name", ["folder", "data.csv", "data.npy"])
def test_workers_read_the_parts_and_give_the_same_result(
    cli, frame, local_cluster, monkeypatch, name
):
    there = "--scheduler", local_cluster.scheduler_address
    arguments = "cluster", saved(frame, name), "-k", 9, "--scale", "zscore", "--save", "m.json"
    here = summary(cli, *arguments, "-o", "here.csv")
    assert (
        summary(cli, "assign", "m.json", name, "-o", "there.csv", *there)["labels"]
        == here["labels"]
    )
    assert Path("there.csv").read_bytes() == Path("here.csv").read_bytes()
    monkeypatch.setattr(base.Part, "blocks", lambda *_: pytest.fail("the client read a part"))
    assert summary(cli, *arguments, *there) == here
    estimator = Clusterer(9, scale="zscore", random_state=0, scheduler=there[1])
    assert estimator.fit(name).labels_.tolist() == here["labels"]


def test_a_worker_names_a_bad_part(cli, frame, local_cluster):
    spoil_pages(saved(frame, "folder") + "/part.7.parquet")
    error = cli("cluster", "folder", "--scheduler", local_cluster.scheduler_address, code=2).stderr
    assert "folder/part.7.parquet: the Parquet data is damaged" in error


def test_a_worker_that_dies_costs_only_time(frame, local_cluster):
    points, visits, client_process = frame[XYZ].to_numpy(), Path("visits").absolute(), os.getpid()

    def perilous(block, block_id=None):
        assert os.getpid() != client_process
        if block_id[0] == 4:
            with visits.open("a") as file:
                file.write("x")
            if visits.stat().st_size in (1, 3):  # in the sample's pass, and in the next
                os._exit(1)
        return block

    plain = da.from_array(points, (1000, 3))
    expected = cluster(plain, 9)
    with Client(local_cluster):
        result = cluster(plain.map_blocks(perilous, meta=points[:0]), 9)
    assert visits.stat().st_size > 4
    assert (result.labels == expected.labels).all()
    assert result.objective == expected.objective


def test_a_scheduler_is_refused_where_it_cannot_help(cli, frame, local_cluster):
    address = local_cluster.scheduler_address
    error = cli(
        "cluster", saved(frame, "folder"), "--scheduler", address, "--bound", 1, code=2
    ).stderr
    assert "--bound needs all rows in memory, and so cannot go with a scheduler" in error
    with pytest.raises(InputError, match="scheduler= cannot go with points that are in memory"):
        cluster(frame, 6, scheduler=address)


def test_one_machine_needs_no_dask(cli, frame, monkeypatch):
    for name in ("dask", "distributed"):
        monkeypatch.setitem(sys.modules, name, None)
    cli("cluster", saved(frame, "folder"), "-k", 6, "-o", "out.csv", "--save", "m.json")
    assert "assigned   9000 rows" in cli("assign", "m.json", "folder").stdout
    assert (
        "needs Dask" in cli("cluster", "folder", "--scheduler", "tcp://127.0.0.1:1", code=2).stderr
    )

"""Parts that are tiny, unlike one another or badly counted lose no row and misread none."""

import gzip
import os
import threading
import time
from dataclasses import replace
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
from in_parts import TRUTH, XYZ, N, saved, small_limits, summary
from oracles import distances, same_partition

import clusterbench.writing.text as text_writing
from clusterbench import InputError, cluster
from clusterbench.common.limits import limits
from clusterbench.reading.packing import unpacked_size
from clusterbench.solving import labelling, model, solve
from clusterbench.solving.passes import one_pass

pytestmark = [
    pytest.mark.filterwarnings("ignore:left out"),
    pytest.mark.usefixtures("small_memory"),
]


@pytest.fixture(params=["whole", "in parts"])
def either_way(request, set_limits):
    if request.param == "whole":
        set_limits(**small_limits(whole_bytes=10**9))


def folder_of(*tables, names=None):
    for number, table in enumerate(tables):
        path = Path("folder", names[number] if names else f"{number}.parquet")
        path.parent.mkdir(exist_ok=True, parents=True)
        pq.write_table(pa.table(table), path)
    return "folder"


def thirds(frame):
    return [frame[start : start + N // 3].reset_index(drop=True) for start in range(0, N, N // 3)]


def written(cli, *options):
    """The rows of the folder, each of which must be in its true group."""
    cli("cluster", "folder", "-k", 6, "-o", "out.csv", *options)
    cli("cluster", "folder", "-k", 6, "-o", "out.parquet", *options)
    table = pq.read_table("out.parquet")
    assert same_partition(table["cluster"].to_numpy(), TRUTH)
    assert pd.read_csv("out.csv").cluster.tolist() == table["cluster"].to_pylist()
    return table


def test_dask_reads_of_a_few_columns_keep_every_row(frame):
    wide = frame[XYZ].assign(**{f"other{i}": frame.x * i for i in range(12)})
    lazy = dd.read_parquet(
        folder_of(*(wide[s : s + 450].reset_index(drop=True) for s in range(0, N, 450)))
    )[XYZ]
    result = cluster(lazy, 6)
    assert (result.predict(lazy) == result.labels).all()
    assert (result.predict(lazy.compute()) == result.labels).all()
    assert result.sizes.tolist() == [1500] * 6


def test_a_shuffled_frame_is_refused_until_it_is_persisted(frame):
    lazy = dd.from_pandas(frame[XYZ].assign(key=np.arange(N) % 7 + 0.5), 5)
    fitted = cluster(frame[XYZ].to_numpy(), 6)
    for unsettled in (lazy.shuffle("key"), lazy.sort_values("key"), lazy.set_index("key")):
        for data in (unsettled[XYZ], unsettled[XYZ].to_dask_array()):
            for use in (lambda x: cluster(x, 6), lambda x: cluster(x, 6, "kmeans"), fitted.predict):
                with pytest.raises(InputError, match=r"shuffled.*persist\(\)"):
                    use(data)
    unique = lazy[XYZ].assign(x=lazy.x + lazy.y / 1e6 + lazy.z / 1e12)
    for settled in (lazy.shuffle("key")[XYZ].persist(), unique.sort_values("x", ascending=False)):
        result = cluster(settled, 6)
        assert (result.labels == result.predict(settled.compute())).all()


def test_an_id_is_left_out_though_the_first_part_has_two_rows(cli, frame):
    frame = frame.assign(id=np.arange(N))[["id", *XYZ]]
    folder_of(frame[:2].reset_index(drop=True), frame[2:].reset_index(drop=True))
    assert summary(cli, "cluster", "folder", "-k", 6)["columns"] == XYZ


@pytest.mark.parametrize("name", ["data.csv", "data.csv.gz"])
def test_the_decimal_mark_is_that_of_the_whole_file(cli, name):
    def write(*late):
        rows = ["x;y", *(f"{10 + i % 3};{20 + i % 2}" for i in range(30_000)), *late, ""]
        content = "\n".join(rows).encode()
        Path(name).write_bytes(gzip.compress(content) if name.endswith("gz") else content)

    write("20,321;20", "20,5;20")
    found = summary(cli, "cluster", name, "-k", 1)
    assert found["sample"] and found["centers"][0][0] == pytest.approx((330_000 + 40.821) / 30_002)
    write("20,321;20")
    assert "row 30002: in '20,321' the mark may" in cli("cluster", name, code=2).stderr


def test_the_model_decides_that_a_column_is_numbers(cli, frame, either_way):
    cli("cluster", saved(frame[XYZ], "data.csv"), "-k", 6, "--prepare", "--save", "m.json")
    is_known = (np.arange(N) > 2900) | (np.arange(N) % 20 == 0)
    for rows in (slice(None), slice(2900)):
        gaps = frame[XYZ].assign(x=frame.x.where(is_known))[rows]
        expected = summary(cli, "assign", "m.json", saved(gaps, "data.csv"))["labels"]
        gaps.to_csv("data.csv", index=False, na_rep="unknown")
        assert summary(cli, "assign", "m.json", "data.csv")["labels"] == expected


def test_categories_may_differ_between_files(cli, frame, either_way):
    frame["shop"] = [f"shop {i // 3000 * 100 + i % 100}" for i in range(N)]
    folder_of(*(part.astype({"shop": "category"}) for part in thirds(frame)))
    assert written(cli)["shop"].to_pylist() == frame.shop.tolist()
    assert len(summary(cli, "cluster", "folder", "-k", 6, "--prepare")["labels"]) == N


def test_required_columns_may_differ_in_order_and_width(cli, frame, either_way):
    frame = frame[XYZ].round()
    layouts = (XYZ, pa.int64()), (XYZ[::-1], pa.int64()), (XYZ, pa.int32())
    schemas = [pa.schema([pa.field(n, kind, False) for n in names]) for names, kind in layouts]
    pairs = zip(thirds(frame), schemas, strict=True)
    folder_of(*(pa.table(part).select(each.names).cast(each) for part, each in pairs))
    assert written(cli)["z"].to_pylist() == frame.z.tolist()


def test_a_partition_key_may_be_absent_or_null(cli, frame, either_way):
    names = "a.parquet", "year=2020/0.parquet", "year=__HIVE_DEFAULT_PARTITION__/0.parquet"
    folder_of(*thirds(frame), names=names)
    assert written(cli)["year"].to_pylist() == [None] * 3000 + ["2020"] * 3000 + [None] * 3000


@pytest.fixture
def viewed(frame):
    frame["plan"] = np.where(TRUTH < 2, "gold", "free")
    types = dict.fromkeys(XYZ, pa.float64()) | dict.fromkeys(["name", "plan"], pa.string_view())
    # Built from lists: an older pyarrow crashes when it exports a view that a cast made.
    return pa.table(frame.to_dict("list"), schema=pa.schema(types))


def test_string_views_in_a_table_are_text(viewed, either_way):
    assert len(cluster(viewed, 6, prepare=True).describe()) == 6


@pytest.mark.skipif(
    int(pa.__version__.split(".")[0]) < 21, reason="this pyarrow cannot write string views"
)
def test_string_views_in_a_file_are_text(cli, frame, viewed, either_way):
    folder_of(viewed[:3000], pa.table(frame[3000:].reset_index(drop=True)))
    assert written(cli, "--prepare")["name"].to_pylist() == frame.name.tolist()
    pq.write_table(viewed, "data.parquet")
    found = summary(cli, "cluster", "data.parquet", "-k", 6, "--prepare", "-o", "out.csv")
    assert found["labels"] == pd.read_csv("out.csv").cluster.tolist()


@pytest.mark.parametrize("index", [None, "key"])
def test_an_index_may_be_in_one_file_only(cli, frame, either_way, index):
    first, *others = thirds(frame)
    folder_of(first.set_axis(pd.Index(np.arange(3000) ** 2, name=index)), *others)
    assert written(cli).column_names == [*frame.columns, "cluster"]
    assert pd.read_parquet("out.parquet").x.equals(frame.x)


def test_a_huge_integer_may_lie_beside_floats(cli, frame, either_way):
    first, second, third = thirds(frame)
    folder_of(first.assign(big=2**62 + 1), second.assign(big=0.5), third.assign(big=1))
    big = written(cli, "--exclude", "big")["big"].to_pylist()
    assert big[::3000] == [2.0**62, 0.5, 1.0]


@pytest.mark.parametrize("gaps", [[None] * 3000, [[]]])
@pytest.mark.parametrize("place", [0, 1])
def test_a_part_without_vectors_is_dropped_on_request(cli, frame, gaps, place):
    parts = [{"vector": part[XYZ].to_numpy().tolist()} for part in thirds(frame)]
    parts.insert(place, {"vector": gaps})
    folder_of(*parts)
    assert f"folder/{place}.parquet, row 1, col" in cli("cluster", "folder", "-k", 6, code=2).stderr
    found = summary(cli, "cluster", "folder", "-k", 6, "--drop-missing", "--save", "m.json")
    assert found["dropped"] == len(gaps) and same_partition(found["labels"], TRUTH)
    assert summary(cli, "assign", "m.json", "folder", "--drop-missing")["labels"] == found["labels"]


@pytest.mark.parametrize("metric", ["sqeuclidean", "l1", "linf", "cosine"])
def test_rare_points_that_the_sample_missed_still_count(metric):
    points = np.eye(3)[np.arange(40_000) % 3]
    points[[777, 31_234]] = [1, 1, 0], [0, 1, 1]
    result = cluster(da.from_array(points, 5000), 5, metric=metric)
    assert (result.objective, sorted(result.sizes)[:2]) == (pytest.approx(0, abs=1e-9), [1, 1])
    with pytest.raises(InputError, match=r"^k=6 is more than the 5 di"):
        cluster(da.from_array(points, 5000), 6, metric=metric)


@pytest.mark.parametrize("scale", [None, "zscore"])
def test_nearly_all_rows_may_have_no_weight_or_be_dropped(cli, frame, scale):
    weights = (np.arange(N) % 750 == 7).astype(float)
    whole = cluster(frame[XYZ], 6, weights=weights, scale=scale)
    result = cluster(dd.from_pandas(frame, 4), 6, weights=weights, scale=scale)
    assert result.objective == pytest.approx(whole.objective)
    assert same_partition(result.labels, whole.labels)
    options = "-k", 6, "--drop-missing", *(("--scale", scale) if scale else ())
    found = summary(
        cli,
        "cluster",
        saved(frame.assign(x=frame.x[weights > 0]), "folder"),
        *options,
        "--columns",
        "x..z",
    )
    assert (found["n"], found["objective"]) == (12, pytest.approx(whole.objective))
    saved(frame.assign(w=0.0), "folder")
    assert (
        "no row is left"
        in cli("cluster", "folder", *options, "--weight-column", "w", code=2).stderr
    )


@pytest.mark.parametrize("member_bytes", [2**12, 2**17])
def test_a_gzip_file_of_many_members_is_read_in_passes(cli, frame, member_bytes):
    text = frame.to_csv(index=False).encode()
    members = [text[start : start + member_bytes] for start in range(0, len(text), member_bytes)]
    Path("data.csv.gz").write_bytes(b"".join(map(gzip.compress, [*members, b""])))
    found = summary(cli, "cluster", "data.csv.gz", "-k", 6)
    assert found["sample"] == pytest.approx(600, abs=40) and same_partition(found["labels"], TRUTH)


def test_the_size_that_a_gzip_file_states_is_believed_only_if_it_is_likely(cli, set_limits):
    set_limits(whole_bytes=10**9)
    values = np.random.default_rng(0).integers(10**9, size=(160_000, 2))
    text = pd.DataFrame(values).to_csv(index=False, header=False).encode()
    for cut, stated in ((0, len(text)), (len(text) - 9, len(text)), (10**6, len(text) - 10**6)):
        Path("data.gz").write_bytes(gzip.compress(text[:cut], 1) + gzip.compress(text[cut:], 1))
        with open("data.gz", "rb") as file:
            assert unpacked_size(file, "data.gz") == stated
    set_limits(**small_limits(block_bytes=10**6, whole_bytes=len(text) - 1))
    assert summary(cli, "cluster", "data.gz", "-k", 1)["n"] == len(values)


def test_a_task_that_times_out_is_an_error_and_no_wait(frame, local_cluster):
    def read(block):
        raise TimeoutError("the store did not answer")

    lazy = da.from_array(frame[XYZ].to_numpy(), 3000).map_blocks(read, meta=np.empty((0, 3)))
    with Client(local_cluster), pytest.raises(TimeoutError, match="the store did not answer"):
        cluster(lazy, 6)


def test_dask_keeps_to_the_threads(frame):
    busy, most = set(), []

    def read(block):
        busy.add(threading.get_ident())
        time.sleep(0.002)
        most.append(len(busy))
        busy.remove(threading.get_ident())
        return block

    lazy = da.from_array(frame[XYZ].to_numpy(), 1000).map_blocks(read, meta=np.empty((0, 3)))
    with dask.config.set(num_workers=4):
        cluster(lazy, 6, threads=1).model.predict(lazy, threads=1)
    assert max(most) == 1


@pytest.mark.parametrize("metric", ["sqeuclidean", "l1", "linf", "cosine"])
def test_passes_end_no_worse_than_their_first_centres(metric):
    points = np.random.default_rng(0).random((N, 3))
    init = cluster(points, 8, metric=metric, effort=0.1).centers
    result = cluster(da.from_array(points, 1000), init=init, metric=metric)
    assert result.objective <= distances(points, init, metric).min(axis=1).sum() * (1 + 1e-12)


def test_a_chunk_with_other_rows_than_it_declares_is_refused(frame):
    fitted, sound = cluster(frame[XYZ].to_numpy(), 6), da.from_array(frame[XYZ].to_numpy(), 1000)
    for change in (lambda block: block[1:], lambda block: np.vstack([block, block[:1]])):
        lazy = sound.map_blocks(change, meta=np.empty((0, 3)))
        for use in (lambda x: cluster(x, 6), fitted.predict, lambda x: cluster(x[:2000], 6, "pnn")):
            with pytest.raises(InputError, match="has not the rows that it says"):
                use(lazy)


def one_short(function):
    return lambda *arguments: tuple(each[:-1] for each in function(*arguments))


def lose_a_label_in_solving(monkeypatch):
    def score(*arguments, plain=solve.score):
        return replace(scored := plain(*arguments), labels=scored.labels[:-1])

    monkeypatch.setattr(solve, "score", score)
    monkeypatch.setattr(labelling, "reach_of", lambda *_: 1.0)


def lose_a_label_in_assigning(monkeypatch):
    monkeypatch.setattr(model, "nearest_centers", one_short(model.nearest_centers))


def lose_a_label_in_a_pass(monkeypatch):
    def by_block(*arguments, plain=one_pass.Pass.by_block, **options):
        for block, tally in plain(*arguments, **options):
            for labels in tally.labels:
                labels[-1] = -1
            yield block, tally

    monkeypatch.setattr(one_pass.Pass, "by_block", by_block)


def lose_a_row_in_writing(monkeypatch):
    def labelled_csv(chunks, *rest, plain=text_writing.labelled_csv):
        return plain((chunk[1:] for chunk in chunks), *rest)

    monkeypatch.setattr(text_writing, "labelled_csv", labelled_csv)


@pytest.mark.parametrize(
    ("lose", "n_rows", "command"),
    [
        (lose_a_label_in_solving, 20, "cluster"),
        (lose_a_row_in_writing, 20, "cluster"),
        (lose_a_row_in_writing, 20, "assign"),
        (lose_a_label_in_assigning, 20, "assign"),
        (lose_a_label_in_a_pass, N, "cluster"),
        (lose_a_label_in_a_pass, N, "assign"),
    ],
)
def test_rows_that_do_not_add_up_leave_no_output(cli, frame, monkeypatch, lose, n_rows, command):
    cli("cluster", saved(frame[:n_rows], "data.csv"), "-k", 2, "--save", "m.json")
    assert (Path("data.csv").stat().st_size > limits().whole_bytes) == (n_rows == N)
    lose(monkeypatch)
    outputs = "-k", 2, "--save", "other.json", "--plot", "plot.png"
    words = ("data.csv", *outputs) if command == "cluster" else ("m.json", "data.csv")
    done = cli(command, *words, "-o", "out.csv", code=2)
    assert "rows were read and 0 dropped, but there are" in done.stderr
    assert (done.stdout, sorted(os.listdir())) == ("", ["data.csv", "m.json"])


def test_a_text_file_that_grows_while_it_is_read_is_refused(frame):
    def lengthen(share):
        with open("data.csv", "a") as file:
            file.write("1,2,3,late\n")

    with pytest.raises(InputError, match="changed while it was being read"):
        cluster(saved(frame, "data.csv"), 6, progress=lengthen)

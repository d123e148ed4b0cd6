"""Clusters named by a column of text."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from in_parts import small_limits
from scipy.stats import chi2_contingency

from clusterbench import cluster
from clusterbench.explaining.terms import Splitter
from clusterbench.explaining.words import _g_statistic

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# A frame for sentences, and a word for each topic.
LANGUAGES = {
    "English": ("How do I use the {} with a {} today?", ["printer", "C++", "ASP.NET"]),
    "German": ("Wie kann ich die {} mit der {} nutzen?", ["Überweisung", "Straße", "Größe"]),
    "Russian": ("Как мне найти {} и {} сегодня?", ["Паспорт", "Билет", "Кошелёк"]),
    "Hindi": ("मुझे {} और {} कहाँ मिलेगा", ["किताब", "दवाई", "टिकट"]),
    "Chinese": ("{1}{0}{1}", ["信用卡", "天气预报", "机票"]),
    "Japanese": ("{1}の{0}{1}", ["パスワード", "天気予報", "新幹線"]),
    "Thai": ("{1}{0}{1}", ["ตั๋ว", "อากาศ", "ธนาคาร"]),
}
FILLERS = {
    "Chinese": "山水木火土金日月人口",
    "Japanese": "山水木火土金日月人口",
    "Thai": "ขคงจชซญดถทนบปผพฟม",
}


def table_in(language, n=150):
    (frame, words), rng = LANGUAGES[language], np.random.default_rng(0)
    truth, letters = np.arange(n) % 3, [*FILLERS.get(language, "abcdefgh")]
    texts = [frame.format(words[topic], "".join(rng.choice(letters, 4))) for topic in truth]
    vectors = np.eye(3, 8)[truth] * 9 + rng.normal(size=(n, 8))
    return pd.DataFrame({"text": texts, "embedding": list(vectors)})


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_topic_is_named_by_its_word_and_by_no_common_one(language):
    result = cluster(table := table_in(language), 3)
    described = result.describe()
    for row, word in enumerate(LANGUAGES[language][1]):
        own = described.loc[label := result.labels[row]]
        assert own.words == [word.lower()] == [own.description]
        assert len(own.examples) == 3 and set(own.examples) <= set(
            table.text[result.labels == label]
        )
    assert not any("embedding" in name for name in described)


@pytest.mark.parametrize("seed", range(5))
def test_texts_that_have_nothing_to_do_with_the_clusters_give_no_words(seed):
    words = np.random.default_rng(seed).zipf(1.3, (600, 12)) % 2000
    table = table_in("English", 600).assign(text=[" ".join(f"w{n}" for n in row) for row in words])
    assert set(cluster(table, 6).describe().description) == {"no word stands out"}


def test_the_g_statistic_is_scipys():
    expected = chi2_contingency([[7, 13], [4, 76]], False, "log-likelihood").statistic
    assert _g_statistic(*np.array([[7], [20], [11]]), 100) == pytest.approx(expected)


def test_terms():
    text = "Don't use C# or c++ on 3.14, see https://a.b/c... Cafe\u0301!"
    assert Splitter([text]).terms(text) == {"don't", "use", "c#", "or", "c++", "on", "see", "café"}


@pytest.mark.parametrize("is_in_parts", [False, True])
def test_every_form_has_words_and_texts_and_no_coordinates(cli, is_in_parts, set_limits):
    table = table_in("English")
    table["text"] += " <script>alert(1)</script> \x1b[2J $x$"
    table.to_parquet("data.parquet", row_group_size=20)
    if is_in_parts:
        set_limits(**small_limits(2000, 1000, 90))
    shown = cli("cluster", "data.parquet", "-k", 3, "--report", "page.html").stdout
    found = json.loads(cli("cluster", "data.parquet", "-k", 3, "--json").stdout)
    page, cell = Path("page.html").read_text("utf-8"), cluster(table, 3)._repr_html_()
    for text in (shown, page, json.dumps(found["profiles"])):
        assert "printer" in text and "How do I use the" in text and "\x1b" not in text
        assert "embedding[" not in text
    assert "<script>alert" not in page + cell and "&lt;script&gt;" in page and "printer" in cell
    assert found["text_column"] == "text" and not any(each["traits"] for each in found["profiles"])


def test_an_ordinary_table_keeps_its_traits_beside_its_words():
    table = table_in("English")
    table = table.assign(embedding=None, x=np.arange(150) % 3 * 10.0, kind=["a b c", "d"] * 75)
    table.loc[::7, "text"] = None
    described = cluster(table, 3).describe().sort_values("x")
    assert described.description.iloc[0].startswith("printer; low x")
    assert "words" not in cluster(table.drop(columns="text"), 3).describe()


def test_long_vectors_without_text_get_no_traits(cli):
    vectors = np.eye(3, 40).repeat(30, axis=0) + np.random.default_rng(0).normal(0, 0.1, (90, 40))
    pd.DataFrame({"v": list(vectors)}).to_parquet("data.parquet")
    shown = cli("cluster", "data.parquet", "-k", 3, "--report", "page.html").stdout
    assert "v[" not in shown and "most typical row" in shown

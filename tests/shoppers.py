"""`shoppers.csv`, from which most untidy files are made: three groups of 30."""

import json
from pathlib import Path

import pandas as pd
import pytest

INPUTS = Path(__file__).parent / "inputs"
SHOPPERS = pd.read_csv(INPUTS / "shoppers.csv")
HEADER, *ROWS = (INPUTS / "shoppers.csv").read_text("utf-8").splitlines()


def read(cli, name, *options):
    done = cli("cluster", name, "-k", 3, "--json", *options)
    return json.loads(done.stdout) | {"said": done.stderr}


def assert_is_shoppers(found):
    assert (found["columns"], found["sizes"]) == (["age", "spend", "discount"], [30] * 3)
    assert found["objective"] == pytest.approx(2_283_444.5)

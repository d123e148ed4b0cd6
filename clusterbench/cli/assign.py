"""`clusterbench assign`."""

import json
from pathlib import Path
from typing import Any

import click

from clusterbench.cli.reading import (
    FILE,
    FILE_OR_STDIN,
    blamed_on,
    check_destinations,
    file_options,
)

_NAMED_ROWS = 5


@click.command()
@click.argument("model_file", metavar="MODEL", type=FILE)
@click.argument("file", type=FILE_OR_STDIN)
@file_options
def assign(
    model_file: Path, file: Path, output: Path | None, as_json: bool, **reading: Any
) -> None:
    """Label the rows of FILE with the clusters of a MODEL from `cluster --save`."""
    import numpy as np
    from tabulate import tabulate

    from clusterbench.reading.columns import numeric_columns
    from clusterbench.reading.labelled_rows import write_labelled
    from clusterbench.reading.options import ReadOptions
    from clusterbench.reading.parsing import parse_file
    from clusterbench.reading.table import table_of
    from clusterbench.solving.model import load_model

    check_destinations([file, model_file], output)
    model = load_model(model_file)
    if reading["header"] is None and any(isinstance(name, str) for name in model.columns or ()):
        reading["header"] = True
    parsed = parse_file(file, ReadOptions(**reading))
    if model.columns is None:
        columns = numeric_columns(parsed, reserved=set())
    else:
        columns = model.places_among(parsed.layout.own_names, parsed.name)
    table = table_of(parsed, columns, reading["drop_missing"])
    with blamed_on(table):
        labels, is_far = model.assign(table.points)
    if output:
        write_labelled(table, labels, output)

    far, dropped = np.flatnonzero(is_far).tolist(), int((~table.kept).sum())
    sizes = np.bincount(labels, minlength=len(model.centers)).tolist()
    if as_json:
        counts = {"n": len(labels), "dropped": dropped, "k": len(sizes), "far": len(far)}
        lists = {"far_points": far, "sizes": sizes, "labels": labels.tolist()}
        click.echo(json.dumps(counts | {"columns": table.names} | lists))
        return
    lines = [str(line) for line, _ in table.rows_of(far[:_NAMED_ROWS])] if far else []
    which = f": row {', '.join(lines + ['...'] * (len(far) > _NAMED_ROWS))}" if far else ""
    click.echo(f"assigned   {len(labels)} rows" + (f"; {dropped} more dropped" if dropped else ""))
    click.echo(f"far        {len(far)} row(s) lie far from every centre{which}\n")
    click.echo(tabulate(enumerate(sizes), ["cluster", "size"]))

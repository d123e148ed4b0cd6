"""`clusterbench assign`."""

import json
from pathlib import Path
from typing import Any

import click

from clusterbench.cli.reading import (
    FILE,
    FILE_OR_DASH,
    check_destinations,
    file_options,
    print_summary,
)

_NAMED_ROWS = 5


@click.command()
@click.argument("model_file", metavar="MODEL", type=FILE)
@click.argument("file", type=FILE_OR_DASH)
@file_options
def assign(
    model_file: Path, file: Path, output: Path | None, as_json: bool, **reading: Any
) -> None:
    """Label the rows of FILE with the clusters of a MODEL from `cluster --save`."""
    import numpy as np
    from tabulate import tabulate

    from clusterbench.reading.formats import open_source
    from clusterbench.reading.labelled_rows import write_labelled
    from clusterbench.reading.options import ReadOptions
    from clusterbench.solving.model import load_model

    check_destinations([file, model_file], as_json, output)
    model = load_model(model_file)
    if reading["header"] is None and model.schema.names:
        reading["header"] = True
    source = open_source(file, ReadOptions(**reading))
    table = model.schema.table_from(source, reading["drop_missing"])
    labels, is_far = model.assign(table)
    if output:
        write_labelled(table, labels, output)

    far, dropped = np.flatnonzero(is_far).tolist(), table.n_dropped
    sizes = np.bincount(labels, minlength=len(model.centers)).tolist()
    if as_json:
        counts = {"n": len(labels), "dropped": dropped, "k": len(sizes), "far": len(far)}
        lists = {"far_points": far, "sizes": sizes, "labels": labels.tolist()}
        click.echo(json.dumps(counts | {"columns": table.names} | lists))
        return
    lines = [str(line) for line, _ in table.rows_of(far[:_NAMED_ROWS])] if far else []
    which = f": row {', '.join(lines + ['...'] * (len(far) > _NAMED_ROWS))}" if far else ""
    summary = [
        f"assigned   {len(labels)} rows" + (f"; {dropped} more dropped" if dropped else ""),
        f"far        {len(far)} row(s) lie far from every centre{which}\n",
        tabulate(enumerate(sizes), ["cluster", "size"]),
    ]
    print_summary("\n".join(summary), as_json, output)

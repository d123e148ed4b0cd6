"""`clusterbench assign`."""

import json
from pathlib import Path
from typing import Any

import click
import cloup

from clusterbench.cli.console import progress_bar
from clusterbench.cli.examples import examples
from clusterbench.cli.reading import (
    DATA,
    FILE,
    check_destinations,
    json_option,
    output_option,
    print_summary,
    reading_options,
    scheduler_option,
)


@cloup.command(
    short_help="Label new rows with the clusters of a saved model.",
    epilog=examples(
        {
            "Count the new rows in each cluster": "assign model.json new.csv",
            "Write them with their labels": "assign model.json new.csv -o labelled.csv",
        }
    ),
)
@click.argument("model_file", metavar="MODEL", type=FILE)
@click.argument("file", type=DATA)
@cloup.option_group("Everyday options", output_option, json_option)
@reading_options
@scheduler_option
def assign(
    model_file: Path,
    file: Path,
    output: Path | None,
    as_json: bool,
    scheduler: str | None,
    **reading: Any,
) -> None:
    """Label the rows of FILE with the clusters of a MODEL from `cluster --save`."""
    import numpy as np
    from tabulate import tabulate

    from clusterbench.common.cores import default_threads
    from clusterbench.reading.opening import open_data
    from clusterbench.reading.options import ReadOptions
    from clusterbench.solving.model import load_model

    check_destinations([file, model_file], as_json, output)
    model = load_model(model_file)
    options = model.reading(ReadOptions(**reading))
    opening = open_data(file, "FILE", options, default_threads(), scheduler)
    with progress_bar("assign") as progress, opening as (data, workers):
        done = model.assignment_of(data, workers, options, keeps_labels=as_json)
        done.run(data, workers, output, lambda share: progress(share, 1))

    sizes, dropped = done.sizes.tolist(), done.tally.n_dropped
    if as_json:
        labels, is_far = done.labels_and_far()
        counts = {"n": sum(sizes), "dropped": dropped, "k": len(sizes), "far": done.n_far}
        far = np.flatnonzero(is_far).tolist()
        lists = {"far_points": far, "sizes": sizes, "labels": labels.tolist()}
        click.echo(json.dumps(counts | {"columns": done.columns} | lists))
        return
    names = list(map(str, done.tally.far_names))
    names = [*names, "..."] if done.n_far > len(names) else names
    which = f": row {', '.join(names)}" if names else ""
    summary = [
        f"assigned   {sum(sizes)} rows" + (f"; {dropped} more dropped" if dropped else ""),
        f"far        {done.n_far} row(s) lie far from every centre{which}\n",
        tabulate(enumerate(sizes), ["cluster", "size"]),
    ]
    print_summary("\n".join(summary), as_json, output)

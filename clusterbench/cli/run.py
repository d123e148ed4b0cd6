"""`clusterbench run`."""

import sys
import time
from collections import Counter
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING

import click
import cloup

from clusterbench.cli import completion
from clusterbench.cli.catalog import data_dir_option, offline_option
from clusterbench.cli.console import echo, progress_bar, spoken
from clusterbench.cli.examples import examples
from clusterbench.common.cores import available_cores, require_jit
from clusterbench.common.importing import quick_imports

if TYPE_CHECKING:
    from clusterbench.experiment.plan import Plan
    from clusterbench.experiment.pools.local_pool import LocalPool
    from clusterbench.experiment.runner import Pool


@cloup.command(
    short_help="Run the experiments in YAML configs.",
    epilog=examples(
        {
            "Run a shipped config briefly, into results/dls_a1": "run dls_a1 --repeats 2",
            "See what a config of your own would run": "run mine.yaml --dry-run",
        }
    ),
)
@click.argument(
    "configs", metavar="CONFIG...", nargs=-1, required=True, shell_complete=completion.configs
)
@cloup.option_group(
    "What to run",
    cloup.option(
        "--out",
        type=click.Path(file_okay=False, path_type=Path),
        default="results",
        show_default=True,
        metavar="FOLDER",
        help="Each config writes to a folder of its name here.",
    ),
    cloup.option(
        "--repeats",
        type=click.IntRange(min=1),
        metavar="N",
        help="Repeat each run this often, whatever the config says.",
    ),
    cloup.option("--quick", is_flag=True, help="Run only the part that a config's `quick` names."),
    cloup.option("--force", is_flag=True, help="Run again what is stored, and keep a copy of it."),
    cloup.option("--dry-run", is_flag=True, help="List what would run, and change nothing."),
)
@cloup.option_group(
    "Where to run",
    cloup.option(
        "--jobs",
        type=click.IntRange(1, 1024),
        metavar="N",
        help="Worker processes.  [default: all cores]",
    ),
    cloup.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
)
@cloup.option_group(
    "Data sets",
    offline_option,
    data_dir_option,
    cloup.option(
        "--stand-ins/--no-stand-ins",
        default=None,
        help="If an A, S or D set cannot be had, generate a similar one.  "
        "[default: as the config says]",
    ),
    cloup.option("--skip-unavailable", is_flag=True, help="Go on without data that cannot be had."),
)
def run(
    configs: tuple[str, ...],
    out: Path,
    jobs: int | None,
    repeats: int | None,
    quick: bool,
    force: bool,
    dry_run: bool,
    offline: bool,
    data_dir: Path | None,
    stand_ins: bool | None,
    skip_unavailable: bool,
    scheduler: str | None,
) -> None:
    """Run each CONFIG, and store a row for every run. Runs that are stored already are skipped.

    A CONFIG is a YAML file, or a name from `clusterbench list configs`.
    """
    if not dry_run:
        require_jit()
    with closing(_local_pool(jobs)) as local, ExitStack() as remote:
        prepare = (lambda own_code: None) if dry_run or scheduler else local.prepare
        prepare([])

        with quick_imports():
            from clusterbench.data.sources import Locator
            from clusterbench.experiment.config import find_config, load_config
            from clusterbench.experiment.plan import DataPolicy, make_plan
            from clusterbench.experiment.pools.dask_pool import DaskPool
            from clusterbench.experiment.runner import check_names_differ

            loaded = [load_config(find_config(name), repeats, quick, prepare) for name in configs]
        policy = DataPolicy(
            Locator.from_environment(data_dir, offline), stand_ins, skip_unavailable
        )
        plans = [make_plan(config, policy) for config in loaded]
        check_names_differ(plans)
        for plan in plans:
            if not plan.cells:
                echo(f"{plan.config.name}: nothing can be run, so its folder is left alone")
        plans = [plan for plan in plans if plan.cells]
        if dry_run:
            for plan in plans:
                _list_missing(plan, out / plan.config.name, force)
            return
        pool: Pool = remote.enter_context(closing(DaskPool(scheduler))) if scheduler else local
        succeeded = [_run_one(plan, out / plan.config.name, pool, force) for plan in plans]
    if not all(succeeded):
        sys.exit(1)


def _local_pool(jobs: int | None) -> "LocalPool":
    """It starts no process until it is told to."""
    from clusterbench.experiment.pools.local_pool import LocalPool

    return LocalPool(jobs or available_cores())


def _list_missing(plan: "Plan", folder: Path, force: bool) -> None:
    from clusterbench.experiment.store import Store

    missing = Counter(planned.id for planned, _ in plan.missing(Store(folder, plan, force).done))
    echo(f"{plan.config.name}: {missing.total()} of {plan.n_runs} runs would run")
    for cell_id, count in missing.items():
        settings = plan.cells[cell_id].settings.items()
        shown = (
            f"{name}={text}" for name, text in settings if text and name not in ("cell", "true_k")
        )
        name = f"{plan.names[cell_id]}: " if cell_id in plan.names else ""
        echo(f"{count:>7} x {name}{' '.join(shown)}")


def _run_one(plan: "Plan", folder: Path, pool: "Pool", force: bool) -> bool:
    from clusterbench.experiment.runner import run_plan

    started = time.monotonic()
    with progress_bar(plan.config.name) as progress:
        outcome = run_plan(plan, folder, pool, force, progress)
    echo(
        f"{folder}: {outcome.ran} runs in {spoken(time.monotonic() - started)}, "
        f"{outcome.reused} already stored, {len(outcome.failures)} failed"
    )
    for row, known in outcome.records:
        echo(
            f"New record: {row['algorithm']} reached {float(row['objective']):.10g} on "
            f"{row['dataset']}, {row['metric']}, k={row['k']}, with seed {row['seed']}; the best "
            f"known was {known.value:.10g}."
        )
    reasons = Counter((row["algorithm"], row["error"]) for row in outcome.failures)
    for (algorithm, reason), count in reasons.most_common(5):
        echo(f"Failed: {count} x {algorithm}: {reason}", err=True)
    return not outcome.failures

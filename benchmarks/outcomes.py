"""Whether two checkouts give the same outcomes, bit for bit.

    python -m benchmarks.outcomes OLD NEW [WORD...]

Each side is a checkout's folder, or a JSON file that `--record CHECKOUT FILE` wrote. Words choose
the workloads whose names have one of them. It exits with 1 if an outcome differs.
"""

import argparse
import difflib
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

_WORKLOADS = Path(__file__).with_name("outcome_workloads.py")
_SHOWN_LINES = 12

Outcomes = dict[str, dict[str, str]]  # by workload, and by what was observed of it


def outcomes_of(side: Path, words: list[str]) -> Outcomes:
    """This checkout's workloads, on that one's package."""
    if side.is_file():
        recorded = json.loads(side.read_text("utf-8"))
        return {name: each for name, each in recorded.items() if is_chosen(name, words)}
    if not (side / "clusterbench" / "__init__.py").is_file():
        sys.exit(f"{side} is neither a checkout of clusterbench nor a file of outcomes.")
    settings = {"PYTHONPATH": str(side.resolve()), "CLUSTERBENCH_OFFLINE": "1", "COLUMNS": "100"}
    if data := os.environ.get("CLUSTERBENCH_DATA"):
        settings["CLUSTERBENCH_DATA"] = str(Path(data).resolve())
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-P", str(_WORKLOADS.resolve()), *words]
        subprocess.run(command, cwd=folder, env=os.environ | settings, check=True)
        return json.loads(Path(folder, "outcomes.json").read_text("utf-8"))


def is_chosen(name: str, words: list[str]) -> bool:
    return not words or any(word in name for word in words)


def differences(old: Outcomes, new: Outcomes) -> dict[str, list[str]]:
    """For each workload that differs, lines that show how."""
    found: dict[str, list[str]] = {}
    for name in old | new:
        before, after = old.get(name, {}), new.get(name, {})
        for part in (each for each in before | after if before.get(each) != after.get(each)):
            texts = (side.get(part, "(absent)").splitlines(True) for side in (before, after))
            changed = list(difflib.unified_diff(*texts, n=0))[2:]
            shown = [line.rstrip()[:200] for line in changed if not line.startswith("@@")]
            more = [f"... {len(shown)} lines in all"] if len(shown) > _SHOWN_LINES else []
            found.setdefault(name, []).extend([f"{part}:", *shown[:_SHOWN_LINES], *more])
    return found


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--record", action="store_true")
    parser.add_argument("old", type=Path)
    parser.add_argument("new", type=Path)
    parser.add_argument("words", nargs="*")
    given = parser.parse_args()
    old = outcomes_of(given.old, given.words)
    if not old:
        sys.exit("No workload has such a name.")
    if given.record:
        given.new.write_text(json.dumps(old, indent=1))
        return
    found = differences(old, new := outcomes_of(given.new, given.words))
    for name, lines in found.items():
        print(name, *lines, sep="\n    ")
    print(f"{len(found)} of {len(old | new)} workloads differ.")
    sys.exit(bool(found))


if __name__ == "__main__":
    main()

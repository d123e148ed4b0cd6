import importlib
import os
import sys
import warnings

from clusterbench.common.errors import DataUnavailable

NAMES = ("engine", "inca", "optimal", "bounds", "ordered", "auto", "curve", "wide")
NAMES += ("predict", "passes", "choosing", "tables", "files", "runner", "compiling")

for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):  # before any of them is loaded
    os.environ[f"{library}_NUM_THREADS"] = "1"
warnings.simplefilter("ignore")

for name in sys.argv[1:] or NAMES:
    if name not in NAMES:
        sys.exit(f"Choose from: {', '.join(NAMES)}")
    print(f"\n{name}")
    try:
        for work, figures in importlib.import_module(f"benchmarks.{name}").measurements():
            print(f"  {work:<50}{figures}", flush=True)
    except DataUnavailable as error:
        print(f"  The rest is skipped: {error}")

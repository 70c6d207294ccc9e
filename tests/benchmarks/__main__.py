import sys
import warnings
from importlib import import_module

import pytest

NAMES = (
    *("jobs", "speed", "scaling", "search", "extraction", "calibration", "paper"),
    *("wording", "guides", "misleading", "quality", "checking", "machines", "programs"),
    *("vetting", "encoders", "coherence", "meaning", "confirming", "groups", "samples"),
)

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for name in sys.argv[1:] or NAMES:
        if name not in NAMES:
            sys.exit(f"There is no benchmark {name!r}. Choose from: {', '.join(NAMES)}.")
        for part in import_module(f".{name}", __package__).PARTS:
            print(f"\n## {name}: {part.__doc__}\n", flush=True)
            try:
                part()
            except pytest.skip.Exception as reason:
                print(f"Skipped: {reason}")

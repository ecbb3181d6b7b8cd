#!/usr/bin/env python3
"""Breaks the rounding, slope, model and pruning rules one token at a time, and lists what the tests miss.

    python3 tests/mutate.py [part of a place ...]

A place is a path, a line and a column, as the list shows it. So `prune/` takes a folder, and
`quadratic.rs:100:39` runs the mutants at one token again.

It works on a copy of the runtime, which has only the portable vector path and rebuilds in seconds.
Besides the usual operators it exchanges the ends of intervals and the directions of rounding.
"""

import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGETS = ["arithmetic", "arithmetic/vector", "rules", "evaluate/enclose", "evaluate/series"]
TARGETS += ["prune", "prune/chain", "prune/constrained", "prune/rows"]
# Where a folder's tests are, if not in it.
TESTED_IN = {"prune/constrained": "methods/constrained"}
# These hold no rule, or only floating-point guesses that no bound rests on.
SKIPPED = {"tests", "testing", "inari", "lanes", "operations", "path", "blame", "ellipsoid", "nearest", "normal"}
BUILD = ["cargo", "test", "--package=gopt-runtime", "--lib", "--no-run"]
BUILD += ["--config=profile.dev.incremental=true", "--config=profile.dev.package.gopt-runtime.opt-level=1"]
PAIRS = [(".inf()", ".sup()"), (".max(", ".min("), ("next_up", "next_down"), (" + ", " - "), (" && ", " || ")]
SWAPS = [*PAIRS, *(pair[::-1] for pair in PAIRS), (" * ", " / "), (" / ", " * "), (".hull(", ".meet(")]
SWAPS += [(" < ", " <= "), (" <= ", " < "), (" > ", " >= "), (" >= ", " > "), ("(0.5)", "(0.4)"), ("(2.0)", "(1.9)")]
SWAPS += [(".inf.", ".sup."), (".sup.", ".inf."), (".abs()", ""), (".lt(", ".gt("), (".gt(", ".lt(")]
SWAPS += [(".le(", ".ge("), (".ge(", ".le("), ("* 0.5", "* 0.4"), ("ROUND)", "0.0)"), ("ROUND,", "0.0,")]


def mutants(path: Path):
    """Each broken text of a file, with a description."""
    text = path.read_text()
    tests = text.find("#[cfg(test)]\nmod tests {")
    for old, new in SWAPS:
        for found in re.finditer(re.escape(old), text[:tests] if tests >= 0 else text):
            start = text.rfind("\n", 0, found.start()) + 1
            line = text[start : text.find("\n", start)].strip()
            if not line.startswith(("//", "+ ", "pub trait", "impl", "debug_assert")):
                place = f"{text.count(chr(10), 0, start) + 1}:{found.start() - start + 1}"
                yield text[: found.start()] + new + text[found.end() :], f"{place} `{old.strip()}` to `{new.strip()}`: {line}"


def verdict(copy: Path, layer: str) -> str:
    """Runs the tests of a folder until the first one fails."""
    build = subprocess.run(BUILD, cwd=copy, capture_output=True, text=True)
    if build.returncode:
        return "unviable"
    binary = copy / re.search(r"\((target/.*)\)", build.stderr)[1]
    command = [binary, f"{TESTED_IN.get(layer, layer).replace('/', '::')}::", "--test-threads=8"]
    command += [f"--skip={inner.replace('/', '::')}::" for inner in TARGETS if inner.startswith(f"{layer}/")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as tests:
        watchdog = threading.Timer(120, tests.kill)
        watchdog.start()
        has_passed = next((line for line in tests.stdout if "FAILED" in line or "result:" in line), "FAILED")
        watchdog.cancel()
        tests.kill()
    return "caught" if "FAILED" in has_passed else "SURVIVED"


def main() -> None:
    for name in ("CARGO_INCREMENTAL", "CARGO_TARGET_DIR", "RUST_BACKTRACE"):
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".git", "target"), dirs_exist_ok=True)
        # The build script would switch on the wide vector paths.
        (copy / "gopt-runtime/build.rs").write_text("fn main() {}")
        source = copy / "gopt-runtime/src"

        paths = [path for layer in TARGETS for path in sorted((source / layer).glob("*.rs"))]
        paths = [path for path in paths if path.stem not in SKIPPED]
        work = [(path.relative_to(source), *mutant) for path in paths for mutant in mutants(path)]
        parts = sys.argv[1:] or [""]
        work = [job for job in work if any(part in f"{job[0].as_posix()}:{job[2].split()[0]}" for part in parts)]
        layers = {place.parent.as_posix() for place, *_ in work}
        assert all(verdict(copy, layer) == "SURVIVED" for layer in layers), "the tests fail as they are"

        random.Random(0).shuffle(work)
        print(len(work), "mutants", flush=True)
        for place, broken, description in work:
            path = source / place
            original = path.read_text()
            path.write_text(broken)
            print(f"{verdict(copy, place.parent.as_posix()):9}{place}:{description}", flush=True)
            path.write_text(original)


if __name__ == "__main__":
    main()

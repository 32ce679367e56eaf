"""Builds a wheel of QuickFIX from its official source: python build_quickfix.py FOLDER

QuickFIX's own build compiles its files one by one, and reads the same heavy headers for each. This
compiles the library as one file and, beside it, the Python wrapper with no optimisation, which the
wrapper's thin functions hardly need. If that fails, pip builds the same source in QuickFIX's way.

It runs before anything is installed, so it uses only pip and the standard library.
"""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

REQUIREMENT = "quickfix==1.16.0"
SOURCE_SHA256 = "825aceb72cfd69c30fbbf5b380b66f464abe1fe3188374f13d8c9987dd8eb4e9"

_PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
_WRAPPER = "QuickfixPython.cpp"
#: The standard and the last definition are those of QuickFIX's setup.py.
_FLAGS = ["-std=c++17", "-fPIC", "-fwrapv", "-w", "-DNDEBUG", "-D__cpp_noexcept_function_type"]
#: Half the time of QuickFIX's own flags, and no slower end to end.
_SLOW_BUILD_FLAGS = "-O1 -g0"
#: Takes the place of QuickFIX's, to link and pack what has been compiled. The linker keeps the
#: first copy of an inline function, so the optimised library comes first.
_SETUP = """\
from glob import glob
from setuptools import Extension, setup

objects = ["library.o", "wrapper.o"]
setup(
    data_files=[("share/quickfix", glob("spec/FIX*.xml"))],
    ext_modules=[Extension("_quickfix", [], extra_objects=objects, language="c++")],
)
"""
_TRIAL = "import quickfix; quickfix.Message().toString()"
_LINES_SHOWN_MAX = 15
_LOG_EVERY_S = 20


class StepFailed(Exception):
    """Its text is the end of the step's output."""


def build(folder: Path, sha256: str = SOURCE_SHA256) -> None:
    with tempfile.TemporaryDirectory(prefix="quickfix-") as name:
        work = Path(name)
        with progress("Fetching QuickFIX's source"):
            archive = fetch(work, sha256)
        try:
            with progress("Compiling QuickFIX, which takes a minute or two"):
                wheel = quick_wheel(archive, work / "quick")
        except (StepFailed, OSError) as error:
            print(f"The quick build failed:\n{error}", file=sys.stderr, flush=True)
            with progress("Compiling QuickFIX file by file, which takes about five minutes"):
                flags = dict.fromkeys(("CFLAGS", "CXXFLAGS"), _SLOW_BUILD_FLAGS)
                wheel = pip_wheel(archive, work / "slow", flags)
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(wheel, folder)


def fetch(work: Path, sha256: str) -> Path:
    """From pip's configured index. pip checks the hash before it runs any of the source."""
    requirements = work / "requirements.txt"
    requirements.write_text(f"{REQUIREMENT} --hash=sha256:{sha256}\n")
    only_source = ["--no-deps", "--no-binary", "quickfix", "--require-hashes"]
    run([*_PIP, "download", *only_source, "-r", str(requirements), "-d", str(work)])
    return next(work.glob("*.tar.gz"))


def quick_wheel(archive: Path, work: Path) -> Path:
    shutil.unpack_archive(archive, work)
    source = next(work.iterdir())
    compile_objects(source)
    (source / "setup.py").write_text(_SETUP)
    wheel = pip_wheel(source, work / "wheel", {})
    # A missing symbol shows only when the module is loaded.
    shutil.unpack_archive(wheel, work / "trial", "zip")
    run([sys.executable, "-S", "-c", _TRIAL], cwd=work / "trial")
    return wheel


def compile_objects(source: Path) -> None:
    names = sorted(path.name for path in source.glob("C++/*.cpp") if path.name != _WRAPPER)
    (source / "library.cpp").write_text("".join(f'#include "{name}"\n' for name in names))
    includes = ["-IC++", "-Iswig", f"-I{sysconfig.get_path('include')}"]
    compiler = [*shlex.split(os.environ.get("CXX") or "c++"), *_FLAGS, *includes, "-c"]
    commands = (
        [*compiler, "-O1", "library.cpp", "-o", "library.o"],
        [*compiler, "-O0", f"C++/{_WRAPPER}", "-o", "wrapper.o"],
    )
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda command: run(command, cwd=source), commands))


def pip_wheel(source: Path, folder: Path, environment: dict[str, str]) -> Path:
    # Left to itself, an older pip takes the environment's setuptools, which may make no wheels.
    options = ["--use-pep517", "--no-deps", "-w", str(folder)]
    run([*_PIP, "wheel", *options, str(source)], environment=environment)
    return next(folder.glob("*.whl"))


def run(
    command: list[str], cwd: Path | None = None, environment: dict[str, str] | None = None
) -> None:
    result = subprocess.run(
        command,
        cwd=cwd,
        env=os.environ | (environment or {}),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
    )
    if result.returncode:
        ending = result.stdout.splitlines()[-_LINES_SHOWN_MAX:]
        raise StepFailed("\n".join(ending) or f"{command[0]} ended with {result.returncode}")


@contextmanager
def progress(what: str) -> Iterator[None]:
    """One line that counts the seconds on a terminal, and a line now and then in a log."""
    began, over, live = time.monotonic(), threading.Event(), sys.stdout.isatty()

    def show(end: str) -> None:
        print(f"{what}: {time.monotonic() - began:.0f} s", end=end, flush=True)

    def count() -> None:
        while not over.wait(1 if live else _LOG_EVERY_S):
            show("\r" if live else "\n")

    counter = threading.Thread(target=count)
    counter.start()
    try:
        yield
    finally:
        over.set()
        counter.join()
        show("\n")


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit("usage: python build_quickfix.py FOLDER")
    try:
        build(Path(sys.argv[1]))
    except StepFailed as failure:
        sys.exit(f"{failure}\nerror: QuickFIX could not be built, for the reason above.")
    except KeyboardInterrupt:
        sys.exit(130)

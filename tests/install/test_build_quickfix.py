"""QuickFIX's build, with real pip and a real compiler, on a tiny stand-in for its source."""

import ctypes
import hashlib
import shutil
import subprocess
from pathlib import Path

import pytest

from tools import build_quickfix

ROOT = Path(__file__).parents[2]
WHEEL = "quickfix-1.16.0-py3-none-any.whl"
# With a backend of its own, the stand-in builds with no index to fetch setuptools from.
PYPROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
BACKEND = f"""
import os, pathlib, zipfile

pathlib.Path(os.environ["RAN"]).touch()

def build_wheel(folder, *_, **__):
    info = "quickfix-1.16.0.dist-info"
    with zipfile.ZipFile(os.path.join(folder, "{WHEEL}"), "w") as wheel:
        about = "Metadata-Version: 2.1\\nName: quickfix\\nVersion: 1.16.0"
        wheel.writestr(info + "/METADATA", about)
        wheel.writestr(info + "/WHEEL", "Wheel-Version: 1.0\\nTag: py3-none-any")
    return "{WHEEL}"
"""


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


@pytest.fixture
def sha256(tmp_path, monkeypatch):
    """The hash of the only source that pip can find, whose C++ does not compile."""
    files = {"pyproject.toml": PYPROJECT, "backend.py": BACKEND, "C++/Session.cpp": "#error broken"}
    name = write(tmp_path / "quickfix-1.16.0", files).name
    archive = shutil.make_archive(tmp_path / "index" / name, "gztar", tmp_path, name)
    monkeypatch.setenv("PIP_CONFIG_FILE", "/dev/null")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_NO_CACHE_DIR", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path / "index"))
    monkeypatch.setenv("RAN", str(tmp_path / "ran"))
    return hashlib.sha256(Path(archive).read_bytes()).hexdigest()


def test_it_builds_the_version_that_is_pinned():
    assert build_quickfix.REQUIREMENT in (ROOT / "constraints.txt").read_text().splitlines()


def test_a_source_with_another_hash_is_never_run(sha256, tmp_path):
    with pytest.raises(build_quickfix.StepFailed, match=f"Got +{sha256}"):
        build_quickfix.build(tmp_path / "wheels")

    assert not (tmp_path / "ran").exists()
    assert not (tmp_path / "wheels").exists()


def test_pip_builds_the_source_when_the_quick_way_fails(sha256, tmp_path, capsys):
    build_quickfix.build(tmp_path / "wheels", sha256)

    assert [path.name for path in (tmp_path / "wheels").iterdir()] == [WHEEL]
    said = capsys.readouterr()
    assert "The quick build failed" in said.err
    assert "Compiling QuickFIX file by file" in said.out


@pytest.mark.skipif(not shutil.which("c++"), reason="there is no C++ compiler")
def test_every_file_is_compiled_and_only_the_library_is_optimised(tmp_path):
    optimised = "#ifdef __OPTIMIZE__\n#define {0} 1\n#else\n#define {0} 0\n#endif\n"
    wrapper = 'int a(); int b(); extern "C" int digits() { return a() * 100 + b() * 10 + W; }'
    files = {
        "C++/A.cpp": "int a() { return 7; }",
        "C++/B.cpp": optimised.format("L") + "int b() { return L; }",
        "C++/QuickfixPython.cpp": optimised.format("W") + wrapper,
    }

    build_quickfix.compile_objects(write(tmp_path, files))

    link = ["c++", "-shared", "library.o", "wrapper.o", "-o", "both.so"]
    subprocess.run(link, cwd=tmp_path, check=True)
    assert ctypes.CDLL(tmp_path / "both.so").digits() == 710

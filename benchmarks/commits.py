"""Another commit's code, for a benchmark to run in turns with the checkout."""

import io
import subprocess
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path

RELEASE = "fa85cc3"
CHECKOUT = Path(__file__).parent.parent


@contextmanager
def exported(commit):
    """A folder with the commit's product, less its own benchmarks and tests."""
    command = ["git", "archive", commit, "--", ".", ":!benchmarks", ":!tests"]
    archive = subprocess.run(command, cwd=CHECKOUT, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"cannot export {commit}: {archive.stderr.decode().strip()}")
    with tempfile.TemporaryDirectory(prefix="venue-") as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder)
        yield Path(folder)

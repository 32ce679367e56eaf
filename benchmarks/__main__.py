"""`make bench`. The longer benchmarks are run by name, as docs/performance.md lists them."""

import os
import platform
import subprocess
import sys

print(
    f"{os.cpu_count()} cores, {platform.platform()}, Python {platform.python_version()}", flush=True
)
for name in ("trading", "idle", "temporary", "engine"):
    print(f"\n== {name}", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)

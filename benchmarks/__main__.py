"""`make bench`. docs/reference/performance.md lists the longer ones, which are run by name."""

import os
import platform
import subprocess
import sys

print(
    f"{os.cpu_count()} cores, {platform.platform()}, Python {platform.python_version()}", flush=True
)
for name in ("doors", "trading", "engine"):
    print(f"\n== {name}", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)

"""Run the commands in the README's console blocks, and paste in their output.

Usage: python docs/update_readme.py
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"(```console\n\$ linkgame ([^\n]*)\n).*?```", re.DOTALL)


def with_output(block: re.Match[str]) -> str:
    output = subprocess.check_output(
        [sys.executable, "-m", "linkgame", *shlex.split(block[2])],
        cwd=ROOT,
        env=os.environ | {"COLUMNS": "80", "PYTHONUTF8": "1"},
        encoding="utf-8",
    )
    return f"{block[1]}{output}```"


if __name__ == "__main__":
    readme = ROOT / "README.md"
    readme.write_text(BLOCK.sub(with_output, readme.read_text("utf-8")), "utf-8")

"""Writes constraints.txt, and its copy in pyproject.toml, after a change of dependencies. It needs only `uv`.

python scripts/pin_versions.py                            # keeps every pin that still fits
python scripts/pin_versions.py --upgrade-package plotly   # any further words go to `uv pip compile`
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HEADING = "# The tested versions. Written by scripts/pin_versions.py.\n"
COPY = re.compile(r"^constraint-dependencies = \[\n.*?^\]\n", re.DOTALL | re.MULTILINE)


def resolve(project: str, pins: str, options: list[str]) -> list[str]:
    """Pins for every platform. The old ones are only preferred, so they are taken out of the project."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pyproject.toml").write_text(COPY.sub("", project), "utf-8")
        output = Path(folder, "pins.txt")
        output.write_text(pins, "utf-8")
        command = "uv pip compile pyproject.toml --universal --python-version 3.11"
        command += " --all-extras --group dev --group docs"
        plain = "--quiet --no-header --no-annotate --output-file pins.txt"
        if subprocess.run([*command.split(), *plain.split(), *options], cwd=folder).returncode:
            sys.exit("The pins are unchanged.")
        return output.read_text("utf-8").splitlines()


def main() -> None:
    project_file, pins_file = ROOT / "pyproject.toml", ROOT / "constraints.txt"
    project = project_file.read_text("utf-8")
    pins = resolve(project, pins_file.read_text("utf-8"), sys.argv[1:])
    pins_file.write_text(HEADING + "".join(f"{pin}\n" for pin in pins), "utf-8")
    copy = "constraint-dependencies = [\n" + "".join(f"    {json.dumps(pin)},\n" for pin in pins) + "]\n"
    project_file.write_text(COPY.sub(lambda _: copy, project), "utf-8")


if __name__ == "__main__":
    main()

"""Records a release: `python -m tests.released COMMIT`, with that commit's library checked out."""

import json
import sys
from contextlib import chdir
from tempfile import TemporaryDirectory

from tests.released.inputs import write_files
from tests.released.members import result_members
from tests.released.programs import PROGRAMS
from tests.released.records import SAMPLES, record_of
from tests.released.surface import flags_by_name, public_calls


def results():
    with TemporaryDirectory() as folder, chdir(folder):
        write_files(folder)
        return {name: record_of(program()) for name, program in PROGRAMS.items()}


def record(release):
    makers = {"calls": public_calls, "members": result_members, "flags": flags_by_name, "results": results}
    paths = {kind: SAMPLES / f"released-{release}-{kind}.json" for kind in makers}
    if any(path.exists() for path in paths.values()):
        sys.exit(f"{release} is already recorded, and a release's record never changes.")
    records = {kind: make() for kind, make in makers.items()}
    for kind, entries in records.items():
        lines = [f'"{name}": {json.dumps(entry, separators=(",", ":"))}' for name, entry in entries.items()]
        paths[kind].write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8", newline="\n")


if __name__ == "__main__":
    if len(sys.argv) != 2 or not sys.argv[1].isalnum():
        sys.exit(__doc__)
    record(sys.argv[1])

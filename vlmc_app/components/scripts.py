"""Joins a tree of ES modules into one, as Streamlit and the offline page each take a single script.

A module may use `import { a, b } from "./relative.js";` and put `export` before a `const`, `function` or `class`.
"""

import re
from pathlib import Path

_IMPORT = re.compile(r'^import (\{[\w\s,]*\}) from "(\.[^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|function|class) (\w+))", re.MULTILINE)
_UNSUPPORTED = re.compile(r"^(?:import|export)\b.*", re.MULTILINE)


def joined(entry: Path) -> str:
    """The entry with its default export, after all that it imports. Each module runs once, in a scope of its own."""
    names: dict[Path, str] = {}
    closures: list[str] = []

    def body(file: Path, importers: tuple[Path, ...]) -> tuple[str, list[str]]:
        def binding(found: re.Match[str]) -> str:
            if re.search(r"\sas\s", found[1]):
                raise ValueError(f"{file.name} renames an import. Use the exported name.")
            return f"const {found[1]} = {name_of((file.parent / found[2]).resolve(), (*importers, file))};"

        text = _IMPORT.sub(binding, file.read_text("utf-8"))
        exports, text = _EXPORT.findall(text), _EXPORT.sub("", text)
        for line in _UNSUPPORTED.findall(text):
            if importers or not line.startswith("export default "):
                raise ValueError(f"{file.name} has `{line}`. Use named imports, and export each declaration.")
        return text, exports

    def name_of(file: Path, importers: tuple[Path, ...]) -> str:
        if file in importers:
            raise ValueError(f"{file.name} imports itself, through {importers[-1].name}.")
        if file not in names:
            text, exports = body(file, importers)
            names[file] = f"$module{len(names)}"
            closures.append(f"const {names[file]} = (() => {{\n{text}\nreturn {{ {', '.join(exports)} }};\n}})();")
        return names[file]

    text, _ = body(entry.resolve(), ())
    return "\n".join([*closures, text])

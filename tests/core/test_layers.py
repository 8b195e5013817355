"""The public names, and the direction of imports."""

import ast
import pkgutil
import re
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

import vlmc_core as vlmc


def test_each_public_name_loads_and_is_documented():
    manual = (Path(__file__).parents[2] / "docs" / "reference" / "api.md").read_text("utf-8")
    assert [name for name in vlmc.__all__ if not getattr(vlmc, name).__doc__ or f"`{name}" not in manual] == []


def test_the_library_never_imports_the_app():
    for file in Path(vlmc.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                modules = [node.module] if isinstance(node, ast.ImportFrom) else [name.name for name in node.names]
                assert not {module.partition(".")[0] for module in modules} & {"streamlit", "vlmc_app"}, file


def test_no_modules_import_each_other_at_run_time():
    """Lazy imports count. The order of the folders is checked by `lint-imports`."""
    graph = grimp.build_graph("vlmc_core", "vlmc_app", exclude_type_checking_imports=True, cache_dir=None)
    graph.remove_import(importer="vlmc_core.corpus.corpus", imported="vlmc_core.encoding.levels")  # `Corpus.encode`
    imported = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert set(TopologicalSorter(imported).static_order()) == graph.modules  # a cycle raises, and is named


def test_no_folder_shadows_a_public_name():
    assert {module.name for module in pkgutil.iter_modules(vlmc.__path__)} & set(vlmc.__all__) == set()


def test_only_a_design_permutes_resamples_and_makes_folds():
    """The exceptions draw symbols, words or laws, and never documents."""
    root, draws = Path(vlmc.__file__).parent, re.compile(r"(rng|generator\(\w*\))\.(permut|shuffle|multinomial|choice)")
    drawing = {
        file.relative_to(root).as_posix() for file in root.rglob("*.py") if draws.search(file.read_text("utf-8"))
    }
    others = {name for name in drawing if not re.match(r"design/|lessons/|\w+/paper|\w+/simulated", name)}
    assert "design/units.py" in drawing
    assert others == {"group/certainty.py"}

"""The docs, the layout and the package stay true."""

import ast
import doctest
import re
import shlex
import shutil
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest
import reference
from places import ROOT

import catalogue

DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PURE = {"maths", "errors", "limits"}
SHARED = {"errors", "limits", "version", "files", "records"}
MAY_IMPORT = {
    "maths": PURE,
    "constructions": PURE,
    "formats": {"maths", *SHARED},
    "search": {"maths", *SHARED},
    "store": {"maths", *SHARED},
    "publish": {"store", "maths", *SHARED},
    "api": {"publish", "store", "constructions", "formats", "search", "maths", *SHARED},
    **{name: {"maths", *SHARED} for name in SHARED},
}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_point_one_way():
    """The command line alone may use any part, and nothing else lies beside the folders."""
    for path in (ROOT / "catalogue").rglob("*.py"):
        part = path.relative_to(ROOT / "catalogue").parts[0].removesuffix(".py")
        used = {name.split(".")[1] for name in imported(path) if name.startswith("catalogue.")}
        if part not in ("cli", "__init__", "__main__"):
            assert used <= {part, *MAY_IMPORT[part]}, path


def test_no_modules_or_folders_import_one_another():
    """At every depth, and whether the import stands at the top of a file or in a function."""
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): path
        for path in (ROOT / "catalogue").rglob("*.py")
    }
    graphs = defaultdict(TopologicalSorter)
    for module, path in paths.items():
        for name in imported(path):
            parent = name.rpartition(".")[0]
            guesses = name, f"{name}.__init__", parent, f"{parent}.__init__"
            if (used := next((x for x in guesses if x in paths), module)) != module:
                own, other = module.split("."), used.split(".")
                depth = next(n for n, part in enumerate(own) if part != other[n])
                graphs[tuple(own[:depth])].add(own[depth], other[depth])
    assert ("catalogue", "search", "lift") in graphs
    for graph in graphs.values():
        graph.prepare()


def test_every_command_and_option_has_help():
    for name, command in reference.commands():
        assert command.help, name
        assert all(parameter.help for parameter in command.params), name


def test_the_generated_files_are_fresh(shipped):
    for path, text in reference.generated(shipped).items():
        assert path.read_text(encoding="utf-8") == text, "run python tools/reference.py"


def test_links_in_the_docs_lead_somewhere():
    for page in DOCS:
        for target in re.findall(r"\]\(([^)#:]+)[#)]", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page, target)


@pytest.fixture
def clone(shipped):
    shutil.copy(shipped.path, "test.db")
    shutil.copytree(ROOT / "docs" / "examples", "docs/examples")
    yield
    Path("test.db").unlink()


def squeezed(text):
    return " ".join(re.sub(r"import [0-9]+", "import N", text).split())


@pytest.mark.parametrize("page", ["README.md", "docs/guide.md", "docs/matrices.md"])
def test_the_commands_in_the_docs_print_what_is_shown(clone, run, page):
    """In what is shown, … stands for anything."""
    blocks = re.findall(r"```console\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    examples = re.findall(r"^\$ catalogue (.*)\n((?:(?!\$ catalogue).*\n)*)", "".join(blocks), re.M)
    assert len(examples) >= 3
    for command, shown in examples:
        result = run(*shlex.split(command))
        pattern = ".*".join(re.escape(part.strip()) for part in squeezed(shown).split("…"))
        printed = [squeezed(text) for text in (result.err + result.out, result.out + result.err)]
        assert any(re.fullmatch(pattern, text) for text in printed), (command, printed[0])


def test_the_python_examples_run_and_cover_the_public_api(clone):
    page = ROOT / "docs" / "python.md"
    text = page.read_text(encoding="utf-8")
    examples = doctest.DocTestParser().get_doctest(text.replace("```", ""), {}, "python", None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0
    methods = [name for name in dir(catalogue.Catalogue) if not name.startswith("_")]
    for name in [*catalogue.__all__, *methods]:
        assert f"`{name}" in text
        assert name in methods or getattr(catalogue, name)


def test_the_readme_gives_the_orders_that_are_built(shipped):
    text, rows = squeezed((ROOT / "README.md").read_text("utf-8")), shipped.orders("4-10000")
    *some, last = (str(row.order) for row in rows if row.unreported and row.order % 8)
    assert f"of orders {', '.join(some)} and {last}, which are open in the sources" in text
    built = [row.order for row in rows if row.status == "built"]
    small = sum(order <= 1000 for order in built)
    assert f"builds {small} of the 250 orders up to 1000, and {len(built):,} of the 2,500" in text

"""The layering, the complexity of functions, the wheel, the examples in docstrings and in the manual."""

import ast
import doctest
import importlib
import os
import re
import shlex
import subprocess
import sys
import zipfile

import pytest
import typer
from radon.complexity import cc_visit_ast

import choresmt
from choresmt.claims.spec_files import load_spec
from choresmt.cli.commands import app
from tests.helpers import ROOT, THEOREM_7, run, write

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*/*.md"), ROOT / "choresmt/checker/FORMAT.md"]


def imports(package):
    for file in (ROOT / "choresmt" / package).glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((prefix + alias.name).split(".") for alias in node.names)


@pytest.mark.parametrize("package", ["model", "language", "notions", "algebra", "symbolic", "checker"])
def test_the_checker_needs_only_the_standard_library(package):
    assert {parts[0] for parts in imports(package)} <= {"choresmt", *sys.stdlib_module_names}


def test_no_function_has_a_cyclomatic_complexity_over_15():
    """Nested functions are measured too, each by itself."""
    too_dense = [
        f"{file.relative_to(ROOT)}:{node.lineno}: {node.name} has {block.complexity}"
        for file in (ROOT / "choresmt").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text()))
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)
        for block in cc_visit_ast(node)
        if block.complexity > 15
    ]
    assert not too_dense


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["api.one_instance", "api.all_instances", "api.hunting", "logic", "model.instance", "encoding.notions"]
)
def test_docstrings(name):
    failed, attempted = doctest.testmod(importlib.import_module(f"choresmt.{name}"))
    assert attempted and not failed


def test_every_public_name_loads():
    assert all(getattr(choresmt, name).__doc__ for name in choresmt.__all__)


def test_every_bundled_spec_states_what_it_expects():
    assert all(load_spec(path).expect for path in (ROOT / "specs").rglob("*.toml"))


@pytest.mark.slow
def test_the_wheel_works_outside_the_checkout(tmp_path):
    command = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(command, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    where = subprocess.check_output(
        [sys.executable, "-c", "import choresmt; print(choresmt.__file__)"], text=True, **options
    )
    assert where.startswith(str(tmp_path))
    assert run("allocate", write(tmp_path / "a.json", THEOREM_7), "--report", "a.html", **options).returncode == 0
    assert run("find", "a.json", "--fair", "EF", "--lean", "a.lean", **options).returncode == 0
    assert (tmp_path / "a.lean").exists() and not (tmp_path / "site/choresmt/lean/.lake").exists()
    assert run("audit", "repairs", **options).returncode == 0
    assert "properties" in run("schema", **options).stdout


def test_the_readmes_first_command_prints_what_it_shows(tmp_path):
    pattern = r"\.venv/bin/choresmt (.*?)\n```\n\n```text\n(.*?)```"
    command, shown = re.search(pattern, (ROOT / "README.md").read_text("utf-8"), re.DOTALL).groups()
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    printed = run(*command.split(), cwd=tmp_path).stdout.splitlines()
    assert [line for line in printed if line in shown.splitlines()] == shown.replace("...\n", "").splitlines()
    assert (tmp_path / "NoEFX.lean").exists()


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", re.sub(r"(?s)```.*?```", "", page.read_text("utf-8")))
    return {"", *(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)}


def test_the_manuals_links_lead_somewhere():
    links = [
        (page.name, page.parent / file if file else page, anchor)
        for page in PAGES
        for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8"))
    ]
    assert [link for link in links if not link[1].exists() or link[2] not in anchors(link[1])] == []
    assert {target.resolve() for _, target, _ in links} >= set(PAGES[1:])


def test_every_option_is_in_the_manual():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    parameters = [each for command in typer.main.get_command(app).commands.values() for each in command.params]
    options = {name for each in parameters for name in each.opts + each.secondary_opts if name.startswith("-")}
    assert len(options) > 40 and [name for name in options if not re.search(rf"{name}(?![\w-])", manual)] == []


def test_the_manuals_figure_is_current(tmp_path):
    choresmt.save(choresmt.prove("paper/theorem-7"), tmp_path / "figure.svg")
    assert (tmp_path / "figure.svg").read_text() == (ROOT / "docs/guides/figure.svg").read_text()


@pytest.mark.slow
def test_the_python_page():
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/reference/python.md").read_text(), re.DOTALL)
    assert blocks and subprocess.run([sys.executable, "-c", "\n".join([*blocks, "test_ef2()"])]).returncode == 0


@pytest.mark.slow
@pytest.mark.parametrize("page", [page.name for page in PAGES if "```console" in page.read_text("utf-8")])
def test_the_commands_on_a_page(page, tmp_path):
    """A block with a name is a file. In a console block, each line shown must be in the output."""
    commands, text = 0, next(each for each in PAGES if each.name == page).read_text("utf-8")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    for name, language, block in re.findall(r"(?:`([\w.]+)`:\n\n)?```(\w+)\n(.*?)```", text, re.DOTALL):
        if language in ("sh", "text"):
            continue
        if language != "console":
            write(tmp_path / (name or block.split()[1]), block)
            continue
        for step in block.split("$ ")[1:]:
            command, *shown = step.splitlines()
            done = subprocess.run(
                [sys.executable, "-m", *shlex.split(command)], cwd=tmp_path, capture_output=True, text=True
            )
            assert shown and all(line.strip(". ") in done.stdout for line in shown), done.stdout + done.stderr
            commands += 1
    assert commands

"""The manual is true: its Python examples run, its links lead somewhere, and its site has every page."""

import ast
import importlib
import re
import shlex
import shutil
import textwrap
from pathlib import Path
from urllib.parse import unquote

import pytest
import yaml

from swerve_executive.cli.main import _parser

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
WITH_EXAMPLES = [page for page in PAGES if page.name != "tutorial.md"]  # test_tutorial.py runs that one
PUBLIC = [f"swerve_executive{module}" for module in ("", ".behaviours", ".kinematics", ".testing")]
TEXT_SUFFIXES = (".py", ".yaml", ".xml", ".js", ".html")
FENCE = re.compile(r"^(?P<indent> *)```(?P<language>\w*).*\n(?P<code>(?:.*\n)*?)(?P=indent)```", re.MULTILINE)
LINK = re.compile(r"\]\(<?([^)\s>]+)|\b(?:src|href)=\"([^\"]+)\"|^\[[^\]^]+\]: +(\S+)", re.MULTILINE)


def examples(text):
    """Each Python block, below as many empty lines as give it the page's own line numbers."""
    return [
        "\n" * text.count("\n", 0, block.start("code")) + textwrap.dedent(block["code"])
        for block in FENCE.finditer(text)
        if block["language"] == "python"
    ]


def anchors(text):
    """The fragments that GitHub makes of a page's headings."""
    found = []
    for title in re.findall(r"^#+ +(.+)", FENCE.sub("", text), re.MULTILINE):
        slug = re.sub(r"[^\w\- ]", "", title.strip().lower()).replace(" ", "-")
        found.append(slug)
        if found.count(slug) > 1:
            found.append(f"{slug}-{found.count(slug) - 1}")
    return found


def broken_links(page, root):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text(encoding="utf-8")))
    links = ["".join(groups) for groups in LINK.findall(prose)]
    return [link for link in links if not re.match(r"\w+:", link) and not leads_somewhere(link, page, root)]


def leads_somewhere(link, page, root):
    name, _, fragment = unquote(link).partition("#")
    target = (page.parent / name).resolve() if name else page
    if not (target.exists() and target.is_relative_to(root)):
        return False
    return not fragment or target.suffix != ".md" or fragment in anchors(target.read_text(encoding="utf-8"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in WITH_EXAMPLES if examples(page.read_text(encoding="utf-8"))], ids=lambda page: page.name
)
def test_the_examples_of_a_page_run_in_order(page, tmp_path, monkeypatch):
    """They run beside a copy of the data folders, so that what they write stays out of the checkout."""
    for folder in ("config", "scenarios", "trees", "urdf"):
        if (ROOT / folder).is_dir():
            shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for code in examples(page.read_text(encoding="utf-8")):
        exec(compile(code, str(page), "exec"), namespace)


def private_imports(code):
    """The names that some code imports from the package, and that no public module exports."""
    nodes = list(ast.walk(ast.parse(code)))
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [f"{node.module}.{each.name}" for node in nodes if isinstance(node, ast.ImportFrom) for each in node.names]
    public = {*PUBLIC, *(f"{module}.{name}" for module in PUBLIC for name in importlib.import_module(module).__all__)}
    return [name for name in names if name.startswith("swerve_executive") and name not in public]


def test_the_examples_import_only_public_names():
    blocks = [code for page in PAGES for code in examples(page.read_text(encoding="utf-8"))]
    assert [name for code in blocks for name in private_imports(code)] == []
    assert private_imports("from swerve_executive.model import config") == ["swerve_executive.model.config"]


def test_the_command_lines_have_only_options_that_exist():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES).replace("\\\n", "")
    lines = re.findall(r"^(?:\$ )?swerve-executive ([^>#\n]*)", text, re.MULTILINE)
    commands = [shlex.split(line) for line in lines if "--help" not in line]
    assert ["first-start", "--config", "robot.yaml", "--output", "wired.yaml"] in commands
    parser = _parser()
    for command in commands:
        parser.parse_args(command)


def test_every_page_that_the_code_names_exists():
    """The files of earlier releases are never rewritten, so they may name the pages of their time."""
    folders = (
        "benchmarks",
        "config",
        "examples",
        "launch",
        "scenarios",
        "scripts",
        "swerve_executive",
        "test",
        "trees",
    )
    files = [path for folder in folders for path in (ROOT / folder).rglob("*") if "compatibility" not in path.parts]
    texts = [path.read_text(encoding="utf-8", errors="ignore") for path in files if path.suffix in TEXT_SUFFIXES]
    named = {name for text in texts for name in re.findall(r"docs/\w+\.md", text)}
    assert named and [name for name in named if not (ROOT / name).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_lead_somewhere(page):
    assert broken_links(page, ROOT) == []


def pages_in(navigation):
    if isinstance(navigation, str):
        return [navigation]
    entries = navigation.values() if isinstance(navigation, dict) else navigation
    return [page for entry in entries for page in pages_in(entry)]


def test_every_page_is_in_the_navigation_once():
    navigation = yaml.load((ROOT / "mkdocs.yml").read_text(encoding="utf-8"), yaml.BaseLoader)["nav"]
    pages = [page.relative_to(ROOT / "docs").as_posix() for page in ROOT.glob("docs/**/*.md")]
    assert sorted(pages_in(navigation)) == sorted(pages)


def test_the_overview_links_to_every_page():
    linked = {"".join(groups).partition("#")[0] for groups in LINK.findall((ROOT / "docs/index.md").read_text("utf-8"))}
    assert {page.name for page in ROOT.glob("docs/*.md")} - linked == {"index.md"}


@pytest.mark.parametrize("page", ["design.md", "development.md"])
def test_the_source_files_that_a_contributors_page_names_exist(page):
    folders = ("swerve_executive", "test", "scripts", "benchmarks")
    files = [path.as_posix() for folder in folders for path in (ROOT / folder).rglob("*.py")] + ["/setup.py"]
    named = re.findall(r"[\w/]+\.py\b", (ROOT / "docs" / page).read_text(encoding="utf-8"))
    assert named and [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == []


def test_the_checks_see_what_they_should(tmp_path):
    page = tmp_path.resolve() / "page.md"
    page.write_text(
        "# A `title`, here\n[a](#a-title-here) [b](#gone) ![c](gone.png) [d](https://example.org) `[e](code)` [f](..)\n"
        "```sh\n[g](fenced)\n```\n- item\n  ```python\n  x = 1\n  ```\n"
    )
    assert broken_links(page, page.parent) == ["#gone", "gone.png", ".."]
    assert examples(page.read_text()) == ["\n" * 7 + "x = 1\n"]

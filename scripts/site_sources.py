"""A MkDocs hook that adds a page to the site for each file or folder outside docs/ to which the manual links.

The manual links to files such as `../config/swerve.yaml`, which works in a checkout but leads nowhere in a site. A link
to a file that does not exist is left as it is, so that MkDocs reports it.
"""

from __future__ import annotations

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel

ROOT = Path(__file__).resolve().parents[1]
OUTSIDE_LINK = re.compile(r"\]\(\.\./([^)#\s]+?)/?(#[^)\s]*)?\)")
FENCE = "`" * 6


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the pages."""
    linked = {link[1] for page in files.documentation_pages() for link in OUTSIDE_LINK.finditer(page.content_string)}
    for name in sorted(linked):
        if (ROOT / name).exists():
            content, inclusion = _page_text(name), InclusionLevel.NOT_IN_NAV
            files.append(File.generated(config, _page_name(name), content=content, inclusion=inclusion))
    return files


def on_page_markdown(markdown: str, files: Files, **_: object) -> str:
    """Point the links at those pages."""

    def redirected(link: re.Match[str]) -> str:
        name = _page_name(link[1])
        return f"]({name}{link[2] or ''})" if files.get_file_from_path(name) else link[0]

    return OUTSIDE_LINK.sub(redirected, markdown)


def _page_name(name: str) -> str:
    return f"source-{name.replace('/', '-')}.md"


def _page_text(name: str) -> str:
    """Show a Markdown file as it is, any other file as code, and a folder as the list of its files."""
    path = ROOT / name
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8").replace("](docs/", "](")
    if path.is_dir():
        inside = (file for file in sorted(path.rglob("*")) if file.is_file() and "__pycache__" not in file.parts)
        language, text = "text", "\n".join(file.relative_to(ROOT).as_posix() for file in inside)
    else:
        language, text = path.suffix[1:], path.read_text(encoding="utf-8")
    return f"---\nsearch: {{exclude: true}}\n---\n# `{name}`\n\n{FENCE}{language}\n{text}\n{FENCE}\n"

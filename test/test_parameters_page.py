"""docs/parameters.md is the schema."""

import runpy
from pathlib import Path

from swerve_executive.model.config import schema

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "parameters.md"


def test_the_page_is_current():
    page = runpy.run_path(str(ROOT / "scripts" / "parameters_page.py"))["page"]()
    assert PAGE.read_text(encoding="utf-8") == page, "run: python scripts/parameters_page.py > docs/parameters.md"


def test_the_page_has_a_row_for_every_parameter():
    page = PAGE.read_text(encoding="utf-8")
    assert [name for name in schema([]) if f"| `{name}` |" not in page] == []

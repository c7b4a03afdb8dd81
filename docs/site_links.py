"""For `make docs`: files outside docs/ that the manual links to become part of the site."""

import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File

_ROOT = Path(__file__).parents[1]
_OUTSIDE = re.compile(r"\]\(\.\./([^)#]+)")


def on_files(files: Any, config: Any) -> None:
    pages = (_ROOT / "docs").glob("*.md")
    for name in sorted({n for page in pages for n in _OUTSIDE.findall(page.read_text("utf-8"))}):
        files.append(File(name, str(_ROOT), config.site_dir, config.use_directory_urls))


def on_page_markdown(markdown: str, **_: Any) -> str:
    return _OUTSIDE.sub(r"](\1", markdown)

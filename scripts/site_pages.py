"""MkDocs hooks: the pages of the site that do not stand in docs/, and its navigation."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

import qualcheck

ROOT = Path(__file__).parents[1]


def on_config(config: MkDocsConfig) -> None:
    config.nav = [{"Home": "README.md"}]
    manual = (ROOT / "README.md").read_text("utf-8").partition("\n## Manual\n")[2]
    for purpose, links in re.findall(r"^\| (.+?) \| (\[.*) \|$", manual, re.MULTILINE):
        pages = re.findall(r"\]\((?:docs/)?(.+?)\)", links)
        if "library.md" in pages:
            pages.insert(pages.index("library.md") + 1, "reference.md")
        config.nav.append({purpose: pages})


def on_page_markdown(markdown: str, **_: object) -> str:
    """The files at the root of the repository stand beside the other pages here."""
    return markdown.replace("](docs/", "](").replace("](../", "](")


def on_files(files: Files, config: MkDocsConfig) -> None:
    pages = {name: (ROOT / name).read_text("utf-8") for name in ("README.md", "CONTRIBUTING.md")}
    names = sorted(set(qualcheck.__all__) - {"__version__"}, key=lambda name: (name[0].isupper(), name))
    pages["reference.md"] = "\n\n".join(
        [
            "# Reference of the library",
            "Every public name, from its docstring. [The Python library](library.md) has examples.",
            *(f"::: qualcheck.{name}" for name in names),
        ]
    )
    for name, content in pages.items():
        files.append(File.generated(config, name, content=content))

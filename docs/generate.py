"""A hook for MkDocs. It makes the home page, and fills in the reference and the gallery."""

import re
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[1]
SCRIPTS = sorted((ROOT / "examples").glob("*_paper.py"))

LINK_OUTSIDE_DOCS = re.compile(r"\[([^]]+)\]\((?!docs/)[^)]+\)")
NAME = re.compile(r"`([\w.]+)`")


def on_files(files, config):
    files.append(File.generated(config, "index.md", content=home_page()))
    for script in SCRIPTS:
        for name, picture in draw_pictures(script).items():
            files.append(File.generated(config, f"gallery/{name}", content=picture))
    return files


def on_page_markdown(markdown, page, **_):
    if page.file.src_uri == "reference.md":
        return "\n\n".join(map(expand_names, markdown.split("\n\n")))
    if page.file.src_uri == "gallery.md":
        return "\n## ".join(map(add_pictures, markdown.split("\n## ")))
    return markdown


def home_page():
    """The README, without its links to files that are not part of the site."""
    text = (ROOT / "README.md").read_text("utf-8")
    return LINK_OUTSIDE_DOCS.sub(r"\1", text).replace("](docs/", "](")


def expand_names(paragraph):
    """A paragraph that begins with a name is a list of names, which become their docstrings."""
    if not NAME.match(paragraph):
        return paragraph
    return "\n\n".join(f"::: netsway.{name}" for name in NAME.findall(paragraph))


def add_pictures(section):
    """A section that is headed by a script's name gets that script's pictures and code."""
    script = ROOT / "examples" / section.partition("\n")[0]
    if script not in SCRIPTS:
        return section
    pictures = [f"![{Path(name).stem}](gallery/{name})" for name in draw_pictures(script)]
    code = f"```python\n{script.read_text('utf-8')}```\n"
    return "\n\n".join([section, *pictures, code])


@cache
def draw_pictures(script):
    """Run the script, and return the content of each picture by its file's name."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, script, "--out", folder], check=True, capture_output=True)
        return {path.name: path.read_bytes() for path in sorted(Path(folder).glob("*.png"))}

"""MkDocs hooks that show notebooks as pages and equations as MathML, so that the site needs no network."""

import html
import logging
import re
from collections.abc import Iterator

import nbformat
from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

logger = logging.getLogger("mkdocs.hooks")

# How the extension `arithmatex` marks LaTeX: a span within a line, and a div for a displayed equation.
EQUATION = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


class NotebookFile(File):
    """A notebook that MkDocs treats as a Markdown page, so that its links are checked and its text is searched."""

    def is_documentation_page(self) -> bool:
        return True

    @property
    def content_string(self) -> str:
        cells = nbformat.read(self.abs_src_path, as_version=4).cells
        return "\n\n".join(part for cell in cells for part in cell_as_markdown(cell))


def cell_as_markdown(cell: nbformat.NotebookNode) -> Iterator[str]:
    """Yield the source of a cell and its saved outputs. The cell is not run."""
    yield f"```python\n{cell.source}\n```" if cell.cell_type == "code" else cell.source
    for output in cell.get("outputs", ()):
        data = output.get("data", {})
        if "image/png" in data:
            source = f"data:image/png;base64,{data['image/png']}"
            yield f'<p><img alt="The plot that the code above draws" src="{source}"></p>'
        else:
            yield f'<pre class="output">{html.escape(output.get("text") or data["text/plain"])}</pre>'


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Turn each notebook into a page."""
    for file in [file for file in files if file.src_uri.endswith(".ipynb")]:
        files.remove(file)
        files.append(NotebookFile(file.src_uri, file.src_dir, file.dest_dir, config.use_directory_urls))
    return files


def on_page_content(content: str, page: Page, **_: object) -> str:
    """Convert a page's equations. A LaTeX command that cannot be converted is a warning, which fails a strict build."""

    def as_mathml(match: re.Match[str]) -> str:
        tag, latex = match[1], html.unescape(match[2])
        # The converter knows `aligned` only by another name, and leaves no space around the names of functions.
        mathml = convert(latex.replace("{aligned}", "{align*}"), display="block" if tag == "div" else "inline")
        mathml = re.sub(r"<mi>(sin|cos|tan|exp|ln|log)</mi>", r'<mo lspace="0.15em" rspace="0.15em">\1</mo>', mathml)
        if unknown := re.search(r"\\[A-Za-z]+", mathml):
            logger.warning("%s: %s cannot be converted to MathML, in: %s", page.file.src_uri, unknown[0], latex)
        return f'<{tag} class="arithmatex">{mathml}</{tag}>'

    return EQUATION.sub(as_mathml, content)

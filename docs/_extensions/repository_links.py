"""Makes links that were written for GitHub work in the site.

A link is relative to the file that holds it, even where another page includes that file. A link to
one of the site's pages goes to MyST, which checks its anchor. Any other file or folder of the
repository, such as a table of results, gets a page under `repository/`. A link to nothing is a
warning, which fails `make docs`.
"""

import html
import shutil
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

from docutils import nodes
from markdown_it import MarkdownIt
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform
from sphinx.util import logging
from sphinx.util.osutil import relative_uri

ROOT = Path(__file__).resolve().parents[2]
INCLUDED = {ROOT / "README.md": "index", ROOT / "CONTRIBUTING.md": "contributing"}

logger = logging.getLogger(__name__)


class ResolveLinks(SphinxTransform):
    """Rewrites the relative links and images of one Markdown page."""

    default_priority = 100  # This is before Sphinx collects the images.

    def apply(self) -> None:
        if self.env.doc2path(self.env.docname).suffix != ".md":
            return
        for image in self.document.findall(nodes.image):
            if not urlsplit(image["uri"]).scheme:
                path = Path(image.source).parent / unquote(image["uri"])
                image["uri"] = "/" + relative_uri(f"{self.env.srcdir}/", str(path.resolve()))
        for link in list(self.document.findall(nodes.reference)):
            if not urlsplit(link["refuri"]).scheme:
                self.resolve(link)

    def resolve(self, link: nodes.reference) -> None:
        parts, source = urlsplit(link["refuri"]), Path(link.source)
        path = (source.parent / unquote(parts.path or source.name)).resolve()
        page = INCLUDED.get(path) or self.env.path2doc(path)
        if not path.exists() or not path.is_relative_to(ROOT):
            logger.warning("broken link: %s", link["refuri"], location=link)
        elif page in self.env.found_docs:
            reference = addnodes.pending_xref(
                "",
                nodes.inline("", "", *link.children),
                refdomain="doc",
                reftype="myst",
                refdoc=self.env.docname,
                reftarget=page,
                reftargetid=unquote(parts.fragment),
                refexplicit=True,
            )
            reference.source, reference.line = link.source, link.line
            link.replace_self(reference)
        elif parts.fragment:
            logger.warning("only the site's pages have anchors: %s", link["refuri"], location=link)
        else:
            self.env.metadata[self.env.docname].setdefault("linked_files", []).append(path)
            link["refuri"] = relative_uri(self.env.docname, address(path))
            link["internal"] = True


def address(path: Path) -> str:
    """Where the site has a file or folder of the repository."""
    name = f"repository/{path.relative_to(ROOT).as_posix()}"
    return name if path.suffix == ".png" else f"{name}.html"


def linked_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    """A page for each linked file or folder, and for all that is in such a folder."""
    linked = {path for page in app.env.metadata.values() for path in page.get("linked_files", ())}
    for path in sorted(linked.union(*(folder.rglob("*") for folder in linked if folder.is_dir()))):
        if path.suffix == ".png":
            copy = app.outdir / address(path)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
        else:
            title = html.escape(path.relative_to(ROOT).as_posix())
            body = f'<section class="repository"><h1>{title}</h1>{content(path)}</section>'
            yield address(path).removesuffix(".html"), {"title": title, "body": body}, "page.html"


def content(path: Path) -> str:
    """A folder's entries, a Markdown file rendered, or any other file's text, as HTML."""
    if path.is_dir():
        links = {e.name: relative_uri(address(path), address(e)) for e in sorted(path.iterdir())}
        items = (f'<li><a href="{uri}">{html.escape(name)}</a></li>' for name, uri in links.items())
        return f"<ul>{''.join(items)}</ul>"
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".md":
        rendered = MarkdownIt().enable("table").render(text)
        return rendered.replace("<table>", '<table class="docutils">')
    return f'<div class="highlight"><pre>{html.escape(text)}</pre></div>'


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_transform(ResolveLinks)
    app.connect("html-collect-pages", linked_pages)
    return {"parallel_read_safe": True}

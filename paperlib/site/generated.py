"""The ``generated`` directive, which puts text that comes from the code into a page."""

from __future__ import annotations

from collections.abc import Callable

from docutils import nodes
from sphinx.util.docutils import SphinxDirective

from paperlib.site import citation, downloads, ledger_pages, links, manual, pictures

_TEXTS: dict[str, Callable[..., str]] = {
    "citation": citation.how_to_cite,
    "commands": manual.commands,
    "counts": ledger_pages.counts,
    "downloads": downloads.offer,
    "findings": ledger_pages.findings,
    "findings_files": pictures.findings_files,
    "input_options": manual.input_options,
    "ledger": ledger_pages.ledger,
    "ledger_download": ledger_pages.ledger_download,
    "limits": manual.limits,
    "live_link": links.live_invitation,
    "methods": manual.methods,
    "overview": ledger_pages.overview,
    "parameters": manual.parameters,
    "primer": pictures.primer_image,
    "ranked_errors": ledger_pages.ranked_errors,
    "run_link": links.run_invitation,
}
"""The name that a page asks for, and the function that returns its MyST."""


class Generated(SphinxDirective):
    """Insert a text by its name. A chapter's name may follow, and then an exercise's label."""

    required_arguments = 1
    optional_arguments = 2

    def run(self) -> list[nodes.Node]:
        """Parse the text in place, with links made relative to this page."""
        name, *arguments = self.arguments
        way_to_root = "../" * self.env.docname.count("/")
        text = _TEXTS[name](*arguments).replace(links.SITE_ROOT, way_to_root)
        return self.parse_text_to_nodes(text, allow_section_headings=True)

"""The Sphinx extension, which hooks the rest of this package into the book's build."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

from paperlib.app.kernels import kernel_spec
from paperlib.inputs.chapters import chapters
from paperlib.paper import figures
from paperlib.site import downloads, folds, generated, live, myst, pictures, runtime
from paperlib.version import __version__

_RUN_PAGE_SCRIPTS = [
    "run-form",
    "run-grid",
    "run-results",
    "run-python",
    "run-memory",
    "run-address",
    "run",
]
"""In the order of loading: each may use those before it."""


def _add_version(app: Sphinx, config: Config) -> None:
    config.version = __version__
    config.release = __version__
    config.html_theme_options["extra_footer"] = (
        f"<p>Version {__version__}. Text under CC BY 4.0, code under the MIT licence.</p>"
    )


def _use_our_kernel(app: Sphinx) -> None:
    """Run the notebooks on this interpreter, whichever command builds the book."""
    scratch = Path(app.doctreedir) / "jupyter"
    kernel = scratch / "kernels" / "python3"
    kernel.mkdir(parents=True, exist_ok=True)
    (kernel / "kernel.json").write_text(json.dumps(kernel_spec(scratch)))
    os.environ["JUPYTER_PATH"] = str(scratch)
    os.environ[figures.WITH_SVG] = "1"


def _convert_chapter(app: Sphinx, page: str, source: list[str]) -> None:
    name = page.removeprefix("notebooks/")
    if name in [chapter.name for chapter in chapters()]:
        notebook = json.loads(source[0])
        notebook["cells"] = myst.site_cells(name, notebook["cells"])
        source[0] = json.dumps(notebook)


def _drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Jupyter Book always loads Thebe, which we do not use, and twice, which is a script error."""
    context["script_files"] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes}"
    ]


def _equip_run_page(app: Sphinx, page: str, *_: Any) -> None:
    if page == "book/run":
        manifest = json.dumps(runtime.manifest("../")).replace("<", "\\u003c")
        app.add_js_file(None, body=f"window.RUN = {manifest};")
        for script in _RUN_PAGE_SCRIPTS:
            app.add_js_file(f"{script}.js", loading_method="defer")
        app.add_css_file("run.css")


def _write_files(app: Sphinx, error: Exception | None) -> None:
    if not error:
        downloads.write(Path(app.outdir) / "downloads")
        pictures.write(Path(app.outdir))
        live.write(Path(app.outdir), bool(os.environ.get(runtime.WITH_PYODIDE)))


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.setup_extension(folds.__name__)
    app.add_directive("generated", generated.Generated)
    app.connect("config-inited", _add_version)
    app.connect("builder-inited", _use_our_kernel)
    app.connect("source-read", _convert_chapter)
    app.connect("html-page-context", _equip_run_page)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _write_files)
    return {"version": __version__, "parallel_read_safe": True}

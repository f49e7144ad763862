"""The package as a user gets it, the site that it builds, and a browser to read that in.

The book is built once, as `site`, with every option. What a build does without them, and under
Jupyter Book's own command, is seen in `outline`, which has the book's pages but not their text.
"""

import os
import re
import shutil
import subprocess
import sys
import threading
import venv
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from helpers import ALL_CHAPTERS, REPO, contents, copy_of_project, edit, unavailable

from paperlib import InputError
from paperlib.site.printing import find_browser

PYODIDE = Path(os.environ.get("PAPERLIB_PYODIDE") or REPO / ".venv" / "pyodide").resolve()
HAS_PYODIDE = (PYODIDE / "pyodide-lock.json").is_file()
STRAYS = [
    ".venv/lib/site-packages/other/README.md",
    "venv/lib/site-packages/other/README.md",
    ".pytest_cache/README.md",
    "_build/jupyter_execute/notebooks/earlier.ipynb",
    "notebooks/.ipynb_checkpoints/varanasi-checkpoint.md",
    "report/notes.md",
]


class Environment:
    """A virtual environment that is never activated, with a home folder of its own."""

    def __init__(self, folder):
        venv.create(folder / "venv", with_pip=True)
        self.bin, self.home = folder / "venv" / ("Scripts" if os.name == "nt" else "bin"), folder
        code = "import sysconfig; print(sysconfig.get_path('purelib'))"
        self.packages = Path(self.run("python", "-c", code).strip())
        # The user's own default kernel must not be the one that runs.
        kernel = folder / "jupyter" / "kernels" / "python3"
        kernel.mkdir(parents=True)
        (kernel / "kernel.json").write_text('{"argv": ["no-python"], "language": "python"}')

    def run(self, program, *args):
        ours = {"PYTHONPATH": "", "JUPYTER_DATA_DIR": str(self.home / "jupyter")}
        done = subprocess.run(
            [self.bin / program, *map(str, args)],
            cwd=self.home,
            env=os.environ | ours,
            capture_output=True,
            encoding="utf-8",
            umask=0o022,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def files(self):
        found = contents(self.packages / "paperlib")
        return {path: data for path, data in found.items() if path.suffix != ".pyc"}


@pytest.fixture(scope="session")
def new_environment(tmp_path_factory):
    return lambda: Environment(tmp_path_factory.mktemp("user"))


@pytest.fixture(scope="session")
def installed(new_environment, tmp_path_factory):
    project, user = copy_of_project(tmp_path_factory.mktemp("wheel") / "project"), new_environment()
    subprocess.run([sys.executable, "-m", "build", project], check=True, capture_output=True)
    (wheel,) = project.glob("dist/*.whl")
    user.run("pip", "install", "--no-compile", "--constraint", REPO / "requirements.txt", wheel)
    shutil.rmtree(project)
    user.as_installed = user.files()
    return user


def browser_path():
    try:
        return find_browser()
    except InputError:
        return None


@pytest.fixture(scope="session")
def site(installed):
    options = []
    if browser_path():
        options += ["--pdf"]
    if HAS_PYODIDE:
        options += ["--pyodide", PYODIDE]
    installed.run("paperlib", "build", "--out", "www/course/book", *options)
    return installed.home / "www" / "course" / "book"


def cut_to_outline(project):
    """Leave each page a title, the Run page its form, and one chapter a cell to run."""
    toc = (project / "_toc.yml").read_text("utf-8")
    for name in re.findall(r"(?:root|file): (?!notebooks/)(\S+)", toc):
        page = project / f"{name}.md"
        kept = "# Title\n"
        if name == "book/run":
            kept = page.read_text("utf-8").partition("\n## ")[0]
        page.write_text(kept, "utf-8")
    for name in ALL_CHAPTERS:
        notebook = nbformat.read(path := project / "notebooks" / f"{name}.ipynb", 4)
        notebook.cells = [nbformat.v4.new_markdown_cell("# Title")]
        if name == "varanasi":
            notebook.cells.append(nbformat.v4.new_code_cell("import paperlib"))
        nbformat.write(notebook, path)
    stored = [f"{name}.ipynb" for name in ALL_CHAPTERS if name != "varanasi"]
    edit(project / "_config.yml", "\nexecute:\n", f"\nexecute:\n  exclude_patterns: {stored}\n")


@pytest.fixture(scope="session")
def outline(tmp_path_factory):
    """The `site` and the `log` of Jupyter Book's command, in a checkout that has been worked in."""
    project = copy_of_project(tmp_path_factory.mktemp("checkout") / "project")
    cut_to_outline(project)
    for name in STRAYS:
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        (project / name).write_text("## Not a page of the book\n")
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    run = subprocess.run(
        [*command, "build", project],
        cwd=REPO,  # the downloads need the whole chapters, which this paperlib has beside it
        env=os.environ | {"PYTHONUTF8": "1", "NO_COLOR": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert run.returncode == 0, run.stdout
    return SimpleNamespace(site=project / "_build" / "html", log=run.stdout)


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    if not browser_path():
        unavailable("the browser tests need Chromium, Chrome or Edge on the PATH")
    with sync_playwright() as playwright:
        local_only = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        yield playwright.chromium.launch(executable_path=browser_path(), args=local_only)


@pytest.fixture(scope="session")
def pyodide():
    if not HAS_PYODIDE:
        unavailable("the Run page needs Pyodide: python scripts/fetch_pyodide.py .venv/pyodide")
    return PYODIDE


@contextmanager
def serving(site):
    """Yield a site's address, under a sub-path."""

    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *args):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=site.parents[1])) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.parent.name}/{site.name}/"
        server.shutdown()


@pytest.fixture(scope="session")
def served(site):
    with serving(site) as address:
        yield address


@pytest.fixture(scope="session")
def offline(pyodide, served):
    """The same address, for a test that needs the site's own copy of the runtime."""
    return served


@pytest.fixture(scope="session")
def online(outline):
    """The address of a site that loads the runtime from Pyodide's public address."""
    with serving(outline.site) as address:
        yield address


@pytest.fixture
def visit(browser, served):
    """Open a page. A console error, or a request that fails or leaves the site, fails the test."""
    pages, faults = [], []

    def open_page(address, root=served, width=1280, scheme="light"):
        page = browser.new_page(viewport={"width": width, "height": 800}, color_scheme=scheme)
        pages.append(page)
        page.route(
            lambda url: not url.startswith(root),
            lambda route: (faults.append(f"outside: {route.request.url}"), route.abort()),
        )
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("response", lambda got: got.status >= 400 and faults.append(got.url))
        page.goto(root + address)
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not faults

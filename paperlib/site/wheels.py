"""Pack our package, and the libraries that it needs in a browser, from those installed here."""

from __future__ import annotations

import io
import json
import zipfile
from collections.abc import Mapping
from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from paperlib.app import pages
from paperlib.app.browser import STORED_TABLES
from paperlib.app.job import papers_tables
from paperlib.inputs.chapters import RunnableChapter, chapters
from paperlib.locations import DATA, PACKAGE, ROOT
from paperlib.version import __version__

_LIBRARIES = [
    "jinja2",
    "markupsafe",
    "markdown-it-py",
    "mdurl",
    "mdit-py-plugins",
    "latex2mathml",
    "openpyxl",
    "et-xmlfile",
    "xlrd",
    "charset-normalizer",
]
"""Libraries of ours that run as pure Python. Each goes with its licence."""
_WORKBOOK_READER = next(Path(__file__).with_name("vendor").glob("python_calamine-*.whl"))
"""Its makers' build for Pyodide. The one that comes with Pyodide is too old."""
_KERNEL_LIBRARIES = ["ipython", "comm"]
"""What JupyterLite's kernel would otherwise fetch from PyPI, apart from what these need."""
_NOT_IN_A_BROWSER = ("psutil", "pexpect", "colorama")
_COMPILED_ENDINGS = (".pyc", ".so", ".pyd")
_INSTALL_RECORDS = ("RECORD", "direct_url.json")


def archive() -> bytes:
    """The package and its libraries as one archive, for the Run page."""
    files = _package_files()
    for library in _LIBRARIES:
        files |= _library_files(library)
    with zipfile.ZipFile(_WORKBOOK_READER) as wheel:
        files |= {name: wheel.read(name) for name in wheel.namelist()}
    return _zipped(files)


def wheels() -> dict[str, bytes]:
    """The package, its libraries and the kernel's as wheels, by their file names."""
    about = f"paperlib-{__version__}.dist-info"
    metadata = {
        f"{about}/METADATA": f"Metadata-Version: 2.1\nName: paperlib\nVersion: {__version__}\n",
        f"{about}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        f"{about}/RECORD": "",
    }
    ours = _package_files() | {name: text.encode() for name, text in metadata.items()}
    package = {_wheel_name("paperlib", __version__): _zipped(ours)}
    package[_WORKBOOK_READER.name] = _WORKBOOK_READER.read_bytes()
    return package | _library_wheels(_LIBRARIES) | kernel_wheels()


def kernel_wheels() -> dict[str, bytes]:
    """The wheels that JupyterLite's kernel needs in order to start."""
    return _library_wheels(sorted(_with_dependencies(_KERNEL_LIBRARIES)))


def _library_wheels(libraries: list[str]) -> dict[str, bytes]:
    return {
        _wheel_name(library, distribution(library).version): _zipped(_library_files(library))
        for library in libraries
    }


def _wheel_name(library: str, version: str) -> str:
    return f"{library.replace('-', '_')}-{version}-py3-none-any.whl"


def _with_dependencies(libraries: list[str]) -> set[str]:
    names: set[str] = set()
    waiting = list(libraries)
    while waiting:
        name = canonicalize_name(waiting.pop())
        if name in names or name in _NOT_IN_A_BROWSER:
            continue
        names.add(name)
        for needed in map(Requirement, distribution(name).requires or []):
            if not needed.marker or needed.marker.evaluate({"extra": ""}):
                waiting.append(needed.name)
    return names


def _zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as zip_file:
        for name in sorted(files):
            zip_file.writestr(zipfile.ZipInfo(name), files[name], zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _package_files() -> dict[str, bytes]:
    """The package as it is installed, without the site's code and the notebooks' outputs."""
    return _code_files() | _content_files()


def _code_files() -> dict[str, bytes]:
    files = {}
    for path in [*PACKAGE.rglob("*.py"), *PACKAGE.glob("*/templates/*")]:
        within_package = path.relative_to(PACKAGE)
        if within_package.parts[0] not in ("site", "_content"):
            files[f"paperlib/{within_package.as_posix()}"] = path.read_bytes()
    return files


def _content_files() -> dict[str, bytes]:
    """The book's data, notebooks and stored tables, where an installed package has them."""
    paths = [*DATA.rglob("*.*"), ROOT / "_toc.yml", pages.STYLESHEET]
    files = {path: path.read_bytes() for path in paths}
    for book_chapter in chapters():
        files[book_chapter.notebook] = _without_outputs(book_chapter.notebook)
        files[book_chapter.folder / STORED_TABLES] = _first_part_tables(book_chapter)
    return {
        f"paperlib/_content/{path.relative_to(ROOT).as_posix()}": content
        for path, content in files.items()
    }


def _without_outputs(path: Path) -> bytes:
    notebook = json.loads(path.read_text("utf-8"))
    for cell in notebook["cells"]:
        if "outputs" in cell:
            cell["outputs"] = []
    return json.dumps(notebook).encode()


def _first_part_tables(chapter: RunnableChapter) -> bytes:
    tables = {name: frame.to_dict("list") for name, frame in papers_tables(chapter).items()}
    return json.dumps(tables).encode()


def _library_files(library: str) -> dict[str, bytes]:
    """A library as it is installed here, without whatever suits only this machine."""
    files = {}
    for file in distribution(library).files or []:
        is_script = file.parts[0] == ".."
        if is_script or file.suffix in _COMPILED_ENDINGS or file.name in _INSTALL_RECORDS:
            continue
        files[file.as_posix()] = file.read_binary()
    return files

"""Jupyter Book's own command, in a checkout that has been worked in."""

import re

from helpers import ALL_CHAPTERS

from paperlib.site import runtime


def test_it_gives_no_warning(outline):
    log = outline.log
    assert "varanasi.ipynb: Executed" in log and "build succeeded." in log
    assert re.findall(r".*(?:WARNING|ERROR|Warning:|warning:).*", log) == []


def test_it_publishes_no_stray_folder(outline):
    site = outline.site
    folders = {path.name for path in site.iterdir() if path.is_dir()}
    assert folders == {"_static", "book", "downloads", "figures", "live", "notebooks"}
    assert {path.name for path in (site / "notebooks").iterdir()} == {
        f"{c}.html" for c in ALL_CHAPTERS
    }


def test_it_carries_nojekyll(outline):
    assert (outline.site / ".nojekyll").is_file()


def test_its_live_notebooks_load_python_from_the_public_address(outline):
    settings = (outline.site / "live" / "jupyter-lite.json").read_text("utf-8")
    assert f"{runtime.OFFICIAL}pyodide.mjs" in settings

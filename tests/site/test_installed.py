"""The commands work from an installed package, away from the checkout."""

import json
import os
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import unquote, urlsplit

import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from helpers import ALL_CHAPTERS, PAPERS, REPO, copy_of_project, edit
from pytest import approx

import paperlib
from paperlib.app.ledgers import ledgers
from paperlib.paper.writer import slug


@pytest.fixture(scope="module")
def pages(site):
    paths = [p for p in site.rglob("*.html") if "_static" not in p.parts]
    return {p: BeautifulSoup(p.read_text("utf-8"), "html.parser") for p in paths}


def test_rerun_on_the_clean_sample(installed, samples):
    settings = ["--sex-ratio", 1.05, "-p", "target_rate", 0, "-p", "start_age", 25]
    data = (samples / "clean.csv").resolve()
    installed.run("paperlib", "rerun", "varanasi", "--data", data, *settings, "--out", "report")
    tables = installed.home / "report" / "tables"
    summary = pd.read_csv(tables / "summary.csv").loc[0, ["tfr", "nrr", "mean_age", "r"]]
    assert summary.tolist() == approx([3.030, 1.373822, 27.27811, 0.0117318], rel=5e-6)
    assert pd.read_csv(tables / "headline.csv")["users_needed"][0] == approx(0.459157, abs=5e-7)


def test_the_commands_write_nothing_into_the_package(installed, site):
    assert json.loads(installed.run("paperlib", "check", "--format", "json"))
    installed.run("paperlib", "rerun", "projection", "--out", "projection")
    assert installed.files() == installed.as_installed


def test_install_from_a_git_address(installed, new_environment, tmp_path):
    project, user = copy_of_project(tmp_path / "project"), new_environment()
    who = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], [*who, "commit", "-m", "Test"]):
        subprocess.run(["git", *command], cwd=project, check=True, capture_output=True)
    user.run("pip", "install", "--no-deps", f"git+{project.as_uri()}")
    (user.packages / "dependencies.pth").write_text(str(installed.packages))
    assert user.files() == installed.as_installed
    assert str(user.packages) in user.run("python", "-c", "import paperlib; print(paperlib)")
    user.run("paperlib", "check")
    user.run("paperlib", "rerun", "sterilisation", "--out", "report")


@pytest.fixture(scope="module")
def notebook_runs(installed, site, tmp_path_factory):
    """Each downloaded notebook, run in an empty folder. Two at a time, on a core each."""
    folders = [tmp_path_factory.mktemp(name) for name in ALL_CHAPTERS]
    one_core = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

    def run(name, folder):
        command = [installed.bin / "papermill", site / "downloads" / f"{name}.ipynb", "out.ipynb"]
        return subprocess.run(command, cwd=folder, env=one_core, capture_output=True)

    with ThreadPoolExecutor(2) as pool:
        return dict(zip(ALL_CHAPTERS, pool.map(run, ALL_CHAPTERS, folders), strict=True))


@pytest.mark.parametrize("name", ALL_CHAPTERS)
def test_a_downloaded_notebook_runs_anywhere(notebook_runs, site, name):
    assert "```{" not in (site / "downloads" / f"{name}.ipynb").read_text("utf-8")
    run = notebook_runs[name]
    assert run.returncode == 0, run.stderr.decode()


@pytest.mark.parametrize("name", ALL_CHAPTERS)
def test_a_downloaded_notebook_starts_with_how_to_install(site, name):
    notebook = nbformat.read(site / "downloads" / f"{name}.ipynb", 4)
    nbformat.validate(notebook)
    first = notebook.cells[0]
    assert first.cell_type == "markdown" and paperlib.__version__ in first.source
    assert "pip install -r requirements.txt ." in first.source and "PyPI" in first.source
    assert "install paperlib" not in first.source


def test_it_makes_a_plan_for_kenya_with_default_settings(installed, reference, tmp_path):
    chosen = ["--location", "Kenya", "--year", "2014", "--out", tmp_path / "kenya"]
    installed.run("paperlib", "rerun", "plan", "--data", reference / "dhs_by_age.csv", *chosen)
    headline = pd.read_csv(tmp_path / "kenya" / "tables" / "headline.csv").iloc[0]
    assert headline["prevalence"] < headline["prevalence_needed"] < 1


def test_the_site_is_ready_for_github_pages(site, pages):
    assert (site / ".nojekyll").is_file()
    manual = pages[site / "book" / "install.html"].article.get_text()
    assert "GitHub Pages" in manual and ".nojekyll" in manual


@pytest.mark.skipif(os.name == "nt", reason="Windows has no permission bits")
def test_a_web_server_can_read_the_whole_site(site):
    modes = {path: path.stat().st_mode & 0o777 for path in [site, *site.rglob("*")]}
    assert len(modes) > 100
    assert {p: oct(m) for p, m in modes.items() if m != (0o755 if p.is_dir() else 0o644)} == {}


def test_the_install_holds_no_test_tool(installed):
    names = {one["name"] for one in json.loads(installed.run("pip", "list", "--format", "json"))}
    assert "paperlib" in names and not names & {"pytest", "nbval", "playwright", "mypy", "ruff"}


def test_no_link_or_anchor_is_broken(pages):
    anchors = {path: {e["id"] for e in page.select("[id]")} for path, page in pages.items()}
    links = [(p, e) for p, page in pages.items() for e in page.select("a[href], img, link[href]")]
    broken = []
    for path, element in links:
        address = urlsplit(element.get("href") or element["src"])
        if not address.scheme:
            target = (path.parent / unquote(address.path)).resolve() if address.path else path
            if not target.is_file() or address.fragment not in {"", *anchors.get(target, ())}:
                broken.append((path.name, address.geturl()))
    assert len(links) > 1000 and not broken


def test_every_page_has_the_version_and_no_path_of_the_build(pages, installed, site):
    for path, page in pages.items():
        if not path.is_relative_to(site.resolve() / "live"):  # JupyterLite's own pages
            assert f"Version {paperlib.__version__}" in page.get_text(), path
        assert str(installed.home) not in str(page) and str(REPO) not in str(page)


@pytest.mark.parametrize("name", PAPERS)
def test_a_papers_chapter_has_exercises_and_numbers_to_cite(pages, site, name):
    article = pages[site / "notebooks" / f"{name}.html"].article
    assert len(article.select(".exercise")) == len(article.select(".solution.dropdown")) >= 3
    assert all(solution.select(".cell_output") for solution in article.select(".solution"))
    for item in article.select("figure, table, div.math"):
        assert item["id"] and item.select(".caption-number, .eqno") and item.select(".headerlink")


def test_the_ledger_page_and_its_download_hold_every_row(pages, site, cli):
    rows = json.loads(cli("check", "--format", "json").out)
    assert pd.read_csv(site / "downloads" / "ledger.csv")["id"].tolist() == [r["id"] for r in rows]
    tables = pages[site / "book" / "ledger.html"].select("table:has(th:-soup-contains('Ours'))")
    assert sum(len(table.select("tbody tr")) for table in tables) == len(rows)
    link = pages[site / "book" / "ledger.html"].select_one("a[href$='ledger.csv']")
    assert link.find_previous("table") is None


def test_each_ledger_row_shows_its_kind_and_allowance_and_links_to_its_cell(pages, site):
    shown, expected = Counter(), Counter()
    for line in pages[site / "book" / "ledger.html"].select("tr:has(a[href$='-code'])"):
        path, anchor = line.a["href"].split("#")
        target = pages[(site / "book" / path).resolve()].find(id=anchor)
        cell = target if target.name == "div" else target.parent
        table = anchor.removesuffix("-code")
        code = cell.select_one(".cell_input").get_text()
        assert ("paper.compare(" in code or "paper.rebuild(" in code) and cell.find(id=table)
        _, printed, *_, allowance, kind, _ = (td.get_text() for td in line.select("td"))
        shown[table, printed, kind, float(allowance)] += 1
    for one in ledgers():
        for row in one:
            table = slug(one.chapter.name, "printed", row.table)
            expected[table, row.printed, row.kind, float(f"{row.allowance:.2g}")] += 1
    assert shown == expected


def test_the_front_page_has_a_dot_for_each_independent_check(pages, site):
    dots = pages[site / "index.html"].select("a.dot")
    checks = [row for one in ledgers() for row in one.checks]
    for dot, row in zip(dots, checks, strict=True):
        assert row.verdict in dot["class"] and f"{row.what}. Printed {row.printed}" in dot["title"]


def test_the_book_says_once_what_it_has_not_seen_and_identifies_its_sources(pages):
    text = " ".join(" ".join(page.get_text().split()) for page in pages.values())
    assert text.count("not seen the printed pages") == text.count("not contacted the authors") == 1
    assert "10009354" in text and "s41118-018-0052-8" in text


@pytest.mark.parametrize(
    "text, said",
    [
        ("{doc}`absent`", "unknown document"),
        ("```{code-cell}\n1 / 0\n```", "ZeroDivisionError"),
        ("```{code-cell}\nimport warnings\nwarnings.warn('careful')\n```", "stderr"),
        ("```{code-cell}\n1 / 1\n```", None),
    ],
)
def test_a_warning_or_a_failed_cell_fails_the_build(tmp_path, text, said):
    project = copy_of_project(tmp_path / "project")
    header = (project / "notebooks" / "varanasi.md").read_text("utf-8").partition("\n# ")[0]
    (project / "index.md").write_text(f"{header}\n# Title\n\n{text}\n")
    (project / "_toc.yml").write_text("format: jb-book\nroot: index\n")
    edit(project / "_config.yml", "    - paperlib.site.extension\n", "")
    command = [sys.executable, "-m", "paperlib", "build"]
    run = subprocess.run(command, cwd=project, capture_output=True, text=True)
    assert run.returncode == bool(said) and (said or "") in run.stderr, run.stderr
    assert (project / "_build").exists() != bool(said)

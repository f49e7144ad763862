"""The Python side of the Run page."""

import ast
import io
import json
import re
import zipfile

import openpyxl
import pytest
from helpers import NRR, REPO, rates
from pytest import approx

from paperlib import InputError, read
from paperlib.app import pages
from paperlib.app.browser import reply
from paperlib.inputs.grid.files import File
from paperlib.site import runtime, wheels


def workbook():
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Rates")
    for row in [[], list(rates()), *rates().to_numpy().tolist()]:
        sheet.append(row)
    sheet["XFD1000000"].number_format = "0.0"
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_an_xlsx_is_read_in_both_of_its_forms():
    usual, strict = zipfile.ZipFile(io.BytesIO(workbook())), io.BytesIO()
    with zipfile.ZipFile(strict, "w") as new:
        for name in usual.namelist():
            namespace = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
            new.writestr(name, re.sub(namespace, rb"purl.oclc.org/ooxml/\1/", usual.read(name)))
    for data in (workbook(), strict.getvalue()):
        assert read(File("a.xlsx", data)).one().data.net_maternity.nrr == approx(NRR)
    with pytest.raises(InputError, match="damaged"):
        read(File("a.xlsx", workbook().replace(b"xl/workbook", b"xl/workb00k")))


def test_no_message_in_the_source_names_an_option_on_the_page():
    folders = [REPO / "paperlib" / name for name in ("inputs", "report")]
    paths = {path for folder in folders for path in folder.rglob("*.py")}
    left = []
    for path in paths - {folders[1] / "stored_input.py", folders[0] / "terms.py"}:
        tree = ast.parse(path.read_text("utf-8"))
        docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in set(ast.walk(tree)) - docstrings:
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                left += re.findall(r".*(?<![\w-])--[a-z]+.*", node.value)
    assert not left


def test_a_refusal_names_the_pages_fields_and_leaves_a_users_text(tmp_path):
    table = rates()[["age", "asfr"]].rename(columns={"asfr": "--sheet"})
    (tmp_path / "data").write_text(table.to_csv(index=False))
    request = {"action": "understand", "chapter": "varanasi", "files": {"data": "a.csv"}}
    response = json.loads(reply(json.dumps(request | {"options": {}}), str(tmp_path)))
    assert "set “Column” to asfr=--sheet" in response["error"]
    assert response["advice"][0]["options"] == [["column", "asfr=--sheet"]]


def test_a_refused_file_still_shows_its_columns(tmp_path):
    (tmp_path / "data").write_text(rates().assign(asfr=-1).to_csv(index=False))
    request = {
        "action": "understand",
        "chapter": "varanasi",
        "files": {"data": "a.csv"},
        "options": {},
    }
    response = json.loads(reply(json.dumps(request), str(tmp_path)))
    assert "a.csv, row 2" in response["error"]
    assert [row[1] for row in response["tables"][0]["rows"]] == ["age", "asfr", "nLx"]


def test_a_folder_that_is_not_the_pinned_pyodide_is_refused(cli, tmp_path):
    def refusal():
        result = cli("build", "--out", tmp_path / "site", "--pyodide", tmp_path)
        assert result.status == 2 and not (tmp_path / "site").exists()
        return result.err

    assert "pyodide.mjs: no such file" in refusal()
    for name in runtime.CORE:
        (tmp_path / name).write_text("0.27")
    assert "another release" in refusal()
    (tmp_path / "pyodide.mjs").write_text(runtime.PYODIDE)
    assert "pyodide-lock.json is damaged" in refusal()
    entry = {"depends": [], "file_name": "a.whl", "sha256": "0"}
    lock = {"packages": dict.fromkeys(runtime.PACKAGES + runtime.LIVE_PACKAGES, entry)}
    (tmp_path / "pyodide-lock.json").write_text(json.dumps(lock))
    (tmp_path / "a.whl").write_text("")
    assert "a.whl does not match" in refusal()


def test_the_archive_has_the_templates_and_jinja_and_nothing_compiled_for_this_machine(monkeypatch):
    monkeypatch.setattr(wheels, "_first_part_tables", lambda chapter: b"{}")
    names = zipfile.ZipFile(io.BytesIO(wheels.archive())).namelist()
    for template in pages.TEMPLATES.iterdir():
        assert f"paperlib/app/templates/{template.name}" in names
    for library in ("jinja2", "markupsafe"):
        assert f"{library}/__init__.py" in names
        assert any(name.lower().startswith(library) and "LICENSE" in name for name in names)
    compiled = [name for name in names if name.endswith((".so", ".pyd", ".pyc"))]
    assert compiled and all("wasm32" in name for name in compiled)

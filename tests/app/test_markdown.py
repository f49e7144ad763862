"""A notebook's Markdown as a report's HTML."""

from bs4 import BeautifulSoup

from paperlib.app import markdown
from paperlib.paper import text

TABLE = "| a |\n| -- |\n| 1 |"


def parsed(html):
    return BeautifulSoup(html, "html.parser")


def test_a_table_is_in_a_box_that_can_scroll():
    assert parsed(markdown.to_html(f"Users.\n\n{TABLE}")).select("p + div.table > table")


def test_a_users_markup_stays_text():
    name = "*Goa* <b>& $x$ [a](b)"
    assert markdown.as_plain_text(f"**{text.escaped(name)}**") == name

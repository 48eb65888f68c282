"""Reads a report as its reader would, and writes one from an edited warehouse."""

import shutil
from dataclasses import dataclass, field
from html.parser import HTMLParser

import pytest

from dagster_project.report.headlines import headlines
from dagster_project.report.page import write_pages
from dagster_project.report.studies import read_studies
from dagster_project.report.workbook import write_workbook
from dagster_project.warehouse.database import connect, rows


@dataclass
class Element:
    tag: str
    attributes: dict
    children: list = field(default_factory=list)

    @property
    def text(self):
        parts = (child if isinstance(child, str) else child.text for child in self.children)
        return " ".join(" ".join(parts).split())

    def find(self, tag=None, **attributes):
        found = []
        for child in self.children:
            if isinstance(child, Element):
                if tag in (None, child.tag) and attributes.items() <= child.attributes.items():
                    found.append(child)
                found += child.find(tag, **attributes)
        return found

    def figure(self, title, source=""):
        """The texts that are drawn in the first chart with this title and source."""
        figure = next(f for f in self.find("figure") if f.text.startswith(title) and source in f.text)
        return [text.text for text in figure.find("text")]


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("", {})]

    def handle_starttag(self, tag, attrs):
        element = Element(tag, {name.replace("-", "_"): value for name, value in attrs})
        self.open[-1].children.append(element)
        if tag not in ("meta", "link", "input"):
            self.open.append(element)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, data):
        self.open[-1].children.append(data)


def read_page(folder, name="report.html"):
    parser = _Parser()
    parser.feed((folder / name).read_text(encoding="utf-8"))
    return parser.open[0]


def rewrite(built, folder, sql, write=write_pages):
    """Write into `folder` the pages of a warehouse as `sql` changes it. Gives the headlines."""
    with connect(shutil.copy(built.database, folder / "citycarbon.duckdb")) as connection:
        connection.execute(sql)
        write(connection, folder, rows(connection, "from meta.build")[0], read_studies(connection))
        return headlines(connection)


def workbook_only(connection, folder, build, studies):
    write_workbook(connection, folder / "citycarbon.xlsx", build, studies, folder / "cache")


def shown(text):
    """The number in a text such as "+11,600" or "13.2 %"."""
    return float(text.split()[0].replace(",", ""))


def near(value):
    """Figures are shown to three significant digits."""
    return pytest.approx(value, rel=0.005)

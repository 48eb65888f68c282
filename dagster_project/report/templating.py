"""Fills the pages' templates. Every value is escaped, so a user's text stays text."""

from functools import cache
from pathlib import Path

import jinja2

from dagster_project import phrases
from dagster_project.report import words
from dagster_project.report.file_names import brief_link

TEMPLATES = Path(__file__).parent / "templates"


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


def load_templates() -> None:
    """Compile them now, for a process that has time to spare."""
    for template in TEMPLATES.glob("*.html"):
        _environment().get_template(template.name)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters |= {
        "signed": phrases.signed,
        "unbroken": words.unbroken,
        "chance": phrases.chance,
        "brief_link": brief_link,
    }
    return environment

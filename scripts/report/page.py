"""Fills the templates."""

from pathlib import Path
from typing import Any

import jinja2

from quantities import typeset

Json = dict[str, Any]


def render(template: str, **content: object) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"), autoescape=True,
        undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["typeset"] = typeset
    text: str = environment.get_template(template).render(content)
    return text.encode()

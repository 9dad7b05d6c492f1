"""A page as one HTML file, which holds its own scripts and may fetch nothing."""

import base64
import hashlib
import html
import math
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd
from jinja2 import Template
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from api.report.parts import Figure, Page
from api.templates import page_templates
from cluster.results.derived import REPORT_MARK

DECIMALS = 4
MOST_WARNINGS = 50


def render(page: Page) -> bytes:
    text = _template().render(
        page=page,
        mark=Markup(REPORT_MARK),
        policy=content_policy(),
        style=Markup(_page_file("report.css")),
        scripts=map(Markup, _scripts()),
        version=version("gridclear"),
        most_warnings=MOST_WARNINGS,
    )
    return text.encode(errors="replace")


@cache
def content_policy() -> str:
    """Only our two scripts run, and nothing leaves the page. Plotly draws heat maps as images."""
    digests = (hashlib.sha256(script.encode()).digest() for script in _scripts())
    allowed = " ".join(f"'sha256-{base64.b64encode(digest).decode()}'" for digest in digests)
    return (
        f"default-src 'none'; script-src {allowed}; style-src 'unsafe-inline'; "
        "img-src data: blob:; base-uri 'none'; form-action 'none'"
    )


@cache
def _scripts() -> tuple[str, str]:
    return get_plotlyjs(), _page_file("report.js")


def _page_file(name: str) -> str:
    return (files("api.report") / "page_files" / name).read_text(encoding="utf-8")


@cache
def _template() -> Template:
    environment = page_templates("api.report")
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["for_plotly"] = _for_plotly
    return environment.get_template("report.html")


def _for_plotly(figure: Figure) -> Any:
    options = [option.traces for option in figure.control.options] if figure.control else []
    return _plain({"traces": figure.traces, "layout": figure.layout, "options": options})


def _plain(value: Any) -> Any:
    """JSON's types. Plotly reads tags in any label, so all text is escaped but our templates."""
    if isinstance(value, str):
        return html.escape(value, quote=False).replace("\n", "<br>")
    if isinstance(value, dict):
        return {key: x if key == "hovertemplate" else _plain(x) for key, x in value.items()}
    if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, float):
        return round(value, DECIMALS) if math.isfinite(value) else None
    return value

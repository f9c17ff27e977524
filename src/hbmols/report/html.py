"""What all pages share: the template environment, the base page, Plotly and the colours.

A page extends `base.html`, and fills its blocks `title`, `styles`, `body` and `scripts`. It puts a
style sheet or a script of its own in place with `inline("name.js")`, and data with `| tojson`.
It has `drawPlot`, and with `parts.html` the front, the Gantt chart and a schedule's tables.
"""

from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup

from hbmols.version import __version__

# The colours of M. Okabe and K. Ito, which colour-blind readers can tell apart.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#000000", "#f0e442")


def render(template: str, package: str = "hbmols.report", /, **context: Any) -> bytes:
    """A template from the folder `templates` of a package, filled in, as UTF-8."""
    text = environment(package).get_template(template).render(**context)
    # A file name that is not valid Unicode holds lone surrogates.
    return text.encode("utf-8", errors="replace")


@cache
def environment(package: str = "hbmols.report") -> jinja2.Environment:
    """An environment that escapes all text, and finds the package's templates and the base page."""
    loader = jinja2.ChoiceLoader([jinja2.PackageLoader(package), jinja2.PackageLoader(__package__)])
    result = jinja2.Environment(
        loader=loader,
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    result.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    result.globals.update(
        inline=lambda name: Markup(loader.get_source(result, name)[0]),
        plotly_js=_plotly_js,
        palette=PALETTE,
        version=__version__,
    )
    return result


def _plotly_js() -> Markup:
    # Plotly loads its figure classes on demand, so this import is light.
    from plotly.offline import get_plotlyjs

    return Markup(get_plotlyjs())

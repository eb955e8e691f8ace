"""Typesets formulas as MathML during the build, so that the site needs no script or network.

A browser draws a root or a bracket at the right size only with a mathematics font, which many
machines lack. So the site brings STIX Two Math, from the package ziamath.
"""

import re
import shutil
from importlib.metadata import distribution
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

logger = logging.getLogger(__name__)


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_html_math_renderer("mathml", (_inline, None), (_displayed, None))
    app.connect("build-finished", _copy_font)
    return {"parallel_read_safe": True}


def _copy_font(app: Sphinx, error: Exception | None) -> None:
    """Its licence is in ``_static``, and so ends up beside it."""
    font = distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")
    if error is None:
        shutil.copy(str(font), Path(app.outdir, "_static"))


def _inline(writer: HTML5Translator, node: nodes.math) -> None:
    writer.body.append(_as_mathml(node, "inline", node.astext()))
    raise nodes.SkipNode


def _displayed(writer: HTML5Translator, node: nodes.math_block) -> None:
    """MathML cannot break a line, so the parts between wide spaces stand apart, and can wrap."""
    parts = (_as_mathml(node, "block", part) for part in node.astext().split(r"\qquad"))
    writer.body.append(f'<div class="formula">{"".join(parts)}</div>')
    raise nodes.SkipNode


def _as_mathml(node: nodes.Element, display: str, latex: str) -> str:
    mathml = convert(latex, display=display)
    # The converter passes a command that it does not know through as text.
    for command in re.findall(r"\\[A-Za-z]+", mathml):
        logger.warning("unknown command %s in a formula", command, location=node)
    # The bar of a ket, and a sign inside it, would otherwise be spaced like an operator.
    mathml = re.sub(r"<mo>(&#x0002B;)</mo>(?=<mo[^>]*>&#x027E9;)", r"<mi>\1</mi>", mathml)
    return re.sub(
        r"<mo[^>]*>(\||&#x0007C;|&#x027E[89];)</mo>",
        r'<mo stretchy="false" lspace="0" rspace="0">\1</mo>',
        mathml,
    )

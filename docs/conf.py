"""Sphinx's settings. The site needs no network: formulas become MathML when it is built."""

import inspect
import re
from collections.abc import Mapping

from docutils import nodes
from latex2mathml.converter import convert

import graphons
import netmoments

project, author, release = "netmoments", "The netmoments developers", netmoments.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinxarg.ext"]
myst_enable_extensions, myst_heading_anchors = ["dollarmath"], 3
default_role, smartquotes = "code", False
autodoc_default_options = {"members": True, "inherited-members": "Mapping,tuple"}
autodoc_typehints, autodoc_member_order = "none", "bysource"
napoleon_use_param, napoleon_custom_sections = False, [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"
html_theme, html_title, html_show_copyright = "furo", f"netmoments {release}", False
html_math_renderer = "mathml"
for package in (netmoments, netmoments.ustat, graphons):  # a page follows this order: functions, then classes
    package.__all__.sort(key=str.swapcase)


def write_formula(translator, node):
    is_block = isinstance(node, nodes.math_block)
    formula = convert(node.astext(), display="block" if is_block else "inline")
    translator.body.append(f'<div style="overflow-x: auto; padding: 0.5em 0">{formula}</div>' if is_block else formula)
    raise nodes.SkipNode


def hide_private_constructor(_app, what, _name, documented, _options, signature, _returns):
    """Results are made by functions, and never by the user."""
    if what != "class":
        return None
    is_private = re.search(r"[(, ]_\w", signature or "") or inspect.isabstract(documented)
    return ("", None) if is_private or issubclass(documented, Mapping) else None


def setup(app):
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.connect("autodoc-process-signature", hide_private_constructor)

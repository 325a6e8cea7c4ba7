"""Sphinx's settings. The site needs no network: formulas become MathML when it is built."""

import inspect
import re
import shutil
from collections.abc import Mapping
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.addnodes import pending_xref

import graphons
import netmoments

project, author, release = "netmoments", "The netmoments developers", netmoments.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon", "sphinxarg.ext"]
myst_enable_extensions, myst_heading_anchors = ["dollarmath"], 3
default_role, smartquotes = "py:obj", False
nb_execution_mode, nb_output_stderr = (
    "off",
    "remove",
)  # `make notebooks` refreshes their saved output
templates_path, exclude_patterns = ["templates"], ["templates", "**/.ipynb_checkpoints"]
# Some file systems would take these for the functions of the same names.
autosummary_filename_map = {f"netmoments.{name}": f"netmoments.{name}-result" for name in ("Fit", "Significance")}
autodoc_default_options = {"members": True, "inherited-members": "Mapping,tuple"}
autodoc_typehints, autodoc_member_order = "none", "bysource"
napoleon_use_param, napoleon_custom_sections = False, [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"
html_theme, html_title, html_show_copyright = "furo", f"netmoments {release}", False
html_math_renderer = "mathml"
PREFIXES = {"nm.": netmoments, "ustat.": netmoments.ustat, "graphons.": graphons, "": netmoments}
ALSO_OTHER_THINGS = {"estimate", "transitivity", "reciprocity", "directed_transitivity", "balance", "ustat"}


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


def page_of(code):
    """The public function or class that a piece of code calls or names, if any."""
    for prefix, package in PREFIXES.items():
        found = re.fullmatch(re.escape(prefix) + r"(\w+)(\(.*)?", code)
        if found and found[1] in package.__all__ and (prefix or found[1] not in ALSO_OTHER_THINGS):
            return f"{package.__name__}.{found[1]}"
    return None


def link_the_guides_to_the_reference(app, tree):
    if app.env.docname.startswith("api/"):
        return
    for code in list(tree.findall(nodes.literal)):
        is_free = not isinstance(code.parent, nodes.reference | nodes.title | pending_xref | nodes.inline)
        if is_free and (target := page_of(code.astext())):
            code.replace_self(pending_xref("", code.deepcopy(), refdomain="py", reftype="obj", reftarget=target))


def copy_the_notebooks(app, _config):
    """Sphinx reads only its own folder. Links between pages and notebooks are written for the repository's layout."""
    copies = Path(app.srcdir) / "notebooks"
    shutil.rmtree(copies, ignore_errors=True)
    copies.mkdir()
    for notebook in (Path(app.srcdir).parent / "notebooks").glob("*.ipynb"):
        text = notebook.read_text(encoding="utf-8").replace("](../docs/", "](../")
        (copies / notebook.name).write_text(text, encoding="utf-8")


def link_to_the_copied_notebooks(_app, _page, source):
    source[0] = source[0].replace("](../notebooks/", "](notebooks/")


def setup(app):
    app.connect("config-inited", copy_the_notebooks)
    app.connect("source-read", link_to_the_copied_notebooks)
    app.connect("doctree-read", link_the_guides_to_the_reference)
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.connect("autodoc-process-signature", hide_private_constructor)

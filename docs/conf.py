"""Sphinx's settings. Its source is the whole checkout, so that a link works there and here."""

import inspect
import re
import sys
import tomllib
from pathlib import Path
from textwrap import indent

from pygments.lexers.special import TextLexer

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from docs import public_api  # noqa: E402

project = "emscore"
copyright = "the emscore contributors"
release = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "docs/index"
include_patterns = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "data/README.md", "docs/**"]
exclude_patterns = [".*", "build"]
myst_heading_anchors = 6
highlight_language = "text"

html_theme = "furo"
html_title = f"emscore {release}"
html_favicon = str(ROOT / "dashboard" / "icon.svg")
html_copy_source = False
html_show_search_summary = False  # excerpts need a web server, and the site opens from a folder

default_role = "code"  # `this` in a docstring, as in Markdown
add_module_names = False
autodoc_preserve_defaults = True
napoleon_attr_annotations = False  # the signature has the types
napoleon_use_ivar = True
python_maximum_signature_line_length = 80
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

_ARRAY = re.compile(r"~?(?:numpy|np)\.ndarray\[tuple\[[^]]*\], ~?(?:numpy|np)\.dtype\[([^]]*)\]\]")
_UNREADABLE = re.compile(r"<factory>|<function \S+>")  # defaults that Sphinx cannot parse
_HIDDEN_COLON = "\ue000"


def _add_objects(_app, page, source):
    """A page of docs/api holds only its introduction."""
    folder, _, name = page.rpartition("/")
    if folder == "docs/api":
        source[0] += "".join(map(_directive, public_api.pages()[name].items()))


def _directive(entry):
    name, it = entry
    if not public_api.is_callable_api(it):
        module, _, name = name.rpartition(".")
        text = indent(public_api.constant_docstring(module, name), "   ")
        return f"\n.. data:: {name}\n   :module: {module}\n\n{text}\n"
    if not inspect.isclass(it):
        return f"\n.. autofunction:: {name}\n"
    text = f"\n.. auto{'exception' if issubclass(it, Exception) else 'class'}:: {name}\n"
    if any(map(public_api.is_ours, it.__bases__)):
        text += "   :show-inheritance:\n"
    if members := public_api.members(it):
        text += f"   :members: {', '.join(members)}\n   :undoc-members:\n"
    return text


def _tidy_signature(_app, _what, _name, _it, _options, *parts):
    return tuple(
        part and _UNREADABLE.sub("...", _ARRAY.sub(r"~numpy.ndarray[\1]", part)) for part in parts
    )


def _hide_colons(_app, what, _name, _it, _options, lines):
    """Napoleon would take the words before a colon for the type of a property or a result."""
    for number, line in enumerate(lines):
        if lines[number - 1] in ("Returns:", "Yields:") if number else what == "property":
            lines[number] = line.replace(":", _HIDDEN_COLON)


def _show_colons(_app, _what, _name, _it, _options, lines):
    lines[:] = [line.replace(_HIDDEN_COLON, ":") for line in lines]


def _add_front_door(app, _error):
    page = f'<!doctype html><meta http-equiv="refresh" content="0; url={root_doc}.html">'
    (app.outdir / "index.html").write_text(page, encoding="utf-8")


def setup(app):
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", _add_objects)
    app.connect("autodoc-process-signature", _tidy_signature)
    app.connect("autodoc-process-docstring", _hide_colons, priority=400)  # Napoleon's is 500
    app.connect("autodoc-process-docstring", _show_colons, priority=600)
    app.connect("build-finished", _add_front_door)

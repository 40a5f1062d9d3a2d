"""The templates, ours or the authors', and the sandbox that they are filled in.

A template can read the document's wording and nothing else: no file, and no chart or data frame,
whose methods write files.
"""

import traceback
from collections.abc import Mapping
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from jinja2 import DictLoader, StrictUndefined, TemplateNotFound, TemplateSyntaxError, pass_context
from jinja2.runtime import Context
from jinja2.sandbox import ImmutableSandboxedEnvironment

from reports.common.blocks import Table
from reports.common.columns import Grid, grid
from reports.common.document import JINJA_TEMPLATES, Document, Part, Picture
from zapas_core.errors import ReportError
from zapas_core.messages import N_

OURS = files("reports") / "templates"
_HIDDEN = ("chart", "data", "language", "templates")


def template_text(document: Document, name: str) -> str:
    return document.templates.get(name) or _ours(name)


def filled(document: Document, values: Mapping[str, Any]) -> str:
    sources = tuple((name, template_text(document, name)) for name in JINJA_TEMPLATES)
    try:
        return _environment(sources).get_template(document.template).render(values)
    except ReportError:
        raise
    except Exception as error:
        if not document.templates:
            raise
        raise ReportError(
            "Template {place}: {problem}. Mend it, or take it out of the folder of templates to "
            "get the usual one.",
            place=_place(error, document),
            problem=_problem(error),
        ) from None


class _Sandbox(ImmutableSandboxedEnvironment):
    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        if type(obj).__module__.startswith("reports.") and attr in _HIDDEN:
            return False
        return super().is_safe_attribute(obj, attr, value)


class _Loader(DictLoader):
    """It names each source, so that a traceback says in which template it arose."""

    def get_source(self, environment: Any, template: str) -> Any:
        source, _file, is_current = super().get_source(environment, template)
        return source, template, is_current


@cache
def _ours(name: str) -> str:
    return (OURS / name).read_text(encoding="utf-8")


@lru_cache(maxsize=8)
def _environment(sources: tuple[tuple[str, str], ...]) -> _Sandbox:
    environment = _Sandbox(
        loader=_Loader(dict(sources)),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = _kind
    environment.filters["grid"] = _grid
    return environment


def _kind(part: Part) -> str:
    return "Figure" if isinstance(part, Picture) else type(part).__name__


@pass_context
def _grid(context: Context, table: Table) -> Grid:
    """A macro that was imported without its context gets the usual style's layout."""
    if "meet" not in context:
        return grid(table)
    context["meet"](table)
    return grid(table, context["document"].style)


def _place(error: Exception, document: Document) -> str:
    if isinstance(error, TemplateSyntaxError):
        return N_("{file}, line {line}", file=error.name, line=error.lineno)
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if frame.filename in document.templates]
    if not own:
        return ", ".join(document.templates)
    return N_("{file}, line {line}", file=own[-1].filename, line=own[-1].lineno)


def _problem(error: Exception) -> str:
    if isinstance(error, TemplateNotFound):
        return N_(
            '"{name}" cannot be included; only these can: {names}',
            name=error.name,
            names=", ".join(JINJA_TEMPLATES),
        )
    return str(getattr(error, "message", None) or error).rstrip(".")

"""The Sphinx settings that `_config.yml` cannot express."""

import copy
import functools
import gc
import re
from typing import Any
from unittest import mock

from sphinx.application import Sphinx
from sphinx.domains.std import StandardDomain
from sphinx_thebe import init_thebe_core

_OWN_STYLES = {
    "book/index": "front.css",
    "book/choosing": "entries.css",
    "book/sources": "entries.css",
}


class _Labels(StandardDomain):
    """Sphinx loads a whole page to find each figure's number. Let it load each page once."""

    def __init__(self, env: Any) -> None:
        super().__init__(env)
        self._page = functools.cache(env.get_doctree)

    def resolve_xref(self, env: Any, *args: Any) -> Any:
        with mock.patch.object(env, "get_doctree", self._page):
            return super().resolve_xref(env, *args)


def _remove_thebe(app: Sphinx) -> None:
    # Jupyter Book always loads sphinx-thebe, which adds its inline script after the builder has
    # started. Sphinx 7 then writes it twice, and the second copy throws. We do not use it.
    for listeners in app.events.listeners.values():
        listeners[:] = [one for one in listeners if one.handler is not init_thebe_core]


def _mend_markup(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    if page in _OWN_STYLES:
        app.add_css_file(_OWN_STYLES[page])
    if "body" in context:
        # Docutils gives the entries a deprecated role, so that their list seems to have no items.
        body = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')
        # A line may break beside a formula, and would leave its punctuation alone.
        body = re.sub(r"\\\)</span>([-.,;:?!)]+)", r"\\text{\1}\\)</span>", body)
        body = re.sub(r'\((<span class="math[^>]*>\\\()', r"\1\\text{(}", body)
        context["body"] = body.replace("<p>Proof. ", "<p><em>Proof.</em> ")


def _after_renumbering(app: Sphinx, env: Any) -> list[str]:
    """Write every page again if a number or a label has changed, since any of them may cite it."""
    equations, labels = env.get_domain("math").equations, env.get_domain("std").anonlabels
    now = copy.deepcopy([env.toc_fignumbers, equations, labels])
    before, env.fo_numbers = getattr(env, "fo_numbers", None), now
    return [] if now == before else sorted(env.found_docs)


def setup(app: Sphinx) -> dict[str, bool]:
    gc.set_threshold(200_000)  # pages are large and long-lived, so frequent sweeps find nothing
    app.add_domain(_Labels, override=True)
    app.connect("builder-inited", _remove_thebe)
    app.connect("env-get-updated", _after_renumbering, priority=900)
    app.connect("html-page-context", _mend_markup)
    return {"parallel_read_safe": True, "parallel_write_safe": True}

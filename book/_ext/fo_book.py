"""The Sphinx settings that `_config.yml` cannot express."""

import os

from sphinx.application import Sphinx
from sphinx_thebe import init_thebe_core


def _remove_thebe(app: Sphinx) -> None:
    # Jupyter Book always loads sphinx-thebe, which adds its inline script after the builder has
    # started. Sphinx 7 then writes it twice, and the second copy throws. We do not use it.
    for listeners in app.events.listeners.values():
        listeners[:] = [one for one in listeners if one.handler is not init_thebe_core]


def setup(app: Sphinx) -> dict[str, bool]:
    # The notebooks' kernels inherit this, and `explore` then draws its frames beforehand.
    os.environ["FO_STATIC_FIGURES"] = "1"
    app.connect("builder-inited", _remove_thebe)
    return {"parallel_read_safe": True, "parallel_write_safe": True}

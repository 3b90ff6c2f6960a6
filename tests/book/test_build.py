"""The build runs a chapter again just when its outputs could have changed."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import fo
from tests.book.pages import ROOT


@pytest.mark.parametrize("edited", ["prose", "code", "package", "assets", "pins"])
def test_what_an_edit_runs_again(tmp_path, monkeypatch, capfd, edited):
    monkeypatch.syspath_prepend(ROOT / "book" / "_ext")
    from chapters import _launch, _runs, _surroundings

    files = {"package": "fo/methods/a.py", "assets": "fo/assets/a.js", "pins": "requirements.txt"}
    monkeypatch.setattr(fo, "__file__", str(tmp_path / "fo" / "__init__.py"))

    def build(change):
        for part, name in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(str(part == change))
        code = f"import os; os.getpid(), {change == 'code'}"
        cells = [new_markdown_cell(str(change == "prose")), new_code_cell(code)]
        nbformat.write(new_notebook(cells=cells), tmp_path / "one.ipynb")
        _launch({"one": tmp_path / "one.ipynb"}, tmp_path, _surroundings(tmp_path))
        return _runs.pop("one").result()

    assert (build(None) == build(edited)) == (edited == "prose")
    assert "encryption" not in capfd.readouterr().err


def test_kernels_that_share_a_chapter_draw_what_one_would(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "book" / "_ext")
    from chapters import _outputs

    figure = """
height = height + 1
def draw(fig, slope):
    "A line."
    fig.subplots().plot([0, slope], [0, height], label=f"$y = {height}$")
    return {"height": height, "kernel": f"p{os.getpid()}"}
explore(draw, slope=[1, 2])
"""
    start = "import os; from fo.figures import explore; height = 0"
    cells = [new_code_cell(code) for code in (start, figure, figure, figure, "height")]
    nbformat.write(new_notebook(cells=cells), path := tmp_path / "one.ipynb")

    def pages(kernels):
        _, *figures, last = (outputs and outputs[0].data for outputs in _outputs(path, kernels))
        assert last["text/plain"] == "3"
        drawn = [re.search("<svg.*?</svg>", one["text/html"])[0] for one in figures]
        used = {one["text/plain"].split()[-1] for one in figures}
        return [re.sub(r"f[0-9a-f]{6}-", "", svg) for svg in drawn], len(used)

    (alone, one), (shared, two) = pages(1), pages(2)
    assert (one, two) == (1, 2)
    assert alone == shared

"""The manual's examples, and the course's notebooks, run as a reader would run them."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import nbclient
import nbformat
import pytest

import clapeyron_check as cc

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def pages_with(language):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, language)], ids=lambda p: p.name)


@pytest.fixture
def clone(tmp_path, monkeypatch):
    for folder in ("examples", "clapeyron_check/_papers/data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


@pages_with("console")
@pytest.mark.usefixtures("clone")
def test_the_commands_print_what_the_manual_shows(page, cli):
    for example in re.split(r"(?m)^\$ ", "".join(blocks(page, "console")).replace("\\\n", ""))[1:]:
        command, _, shown = example.partition("\n")
        run = cli(*shlex.split(command)[1:])
        assert doctest.OutputChecker().check_output(shown, run.out, doctest.ELLIPSIS), run.out + run.err


@pages_with("pycon")
@pytest.mark.usefixtures("clone")
def test_the_python_examples_give_what_the_manual_shows(page):
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0


@pages_with("toml")
def test_the_manuals_case_files_pass(page, write):
    assert all(cc.check(write(text)).ok for text in blocks(page, "toml"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        assert (page.parent / path).exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", (page.parent / path).read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize(
    ("name", "answers"),
    [
        ("1_verify_a_slope", ["3220.9 mmHg", "2.3: wrong", "multiply 0.01638646 by θ"]),
        ("2_lab_data_to_latent_heat", ["1. 351.6 K"]),  # CoolProp's boiling point is 351.57 K
        ("3_rebuild_figure_8", ["AA 614.9, LL 593.3, E 619.8, F 625.1", "DE -4.7%, DF -11.1%"]),
        ("4_triple_point_and_fusion", ["-56.602 °C", "0.35320 and 0.22554", "273.16 K and 6.0"]),
    ],
)
def test_a_notebook_runs_and_computes_the_known_answers(name, answers):
    notebook = nbformat.read(ROOT / "examples" / f"{name}.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=ROOT / "examples")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    printed = "".join(output.get("text", "") for output in outputs)
    assert "Warning" not in printed
    assert [answer for answer in answers if answer not in printed] == []

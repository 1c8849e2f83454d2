"""An option is declared once, and everything else follows from the declaration."""

import json
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from core import InputError
from core.missed import MissedRequest, TwoTestRequest
from core.natural_history.fitting import FitRequest
from core.options import Request, option
from core.options.kinds import Choice, ChoiceList, Number, NumberList, Switch, probability
from core.presentation.inputs import option_inputs
from core.presentation.report import Column
from core.protocols import ProtocolRequest

ROOT = Path(__file__).parent.parent
LAST_OPTION = "    seed: int = seed_option()\n"
NEW_OPTION = '    clinics: int = option(3, "Clinics taking part", Number(1, 50, whole=True))\n'
USE_IT = """
import contextlib, io, json, main
from PySide6.QtTest import QTest
from core.project.file import open_project, save_project
from gui.shell.application import application
from gui.shell.main_window import MainWindow

with contextlib.redirect_stdout(io.StringIO()) as text:
    main.main(["two-tests", "resources/examples/hip_two_tests.csv", "--clinics", "7", "--full"])
refused = main.main(["two-tests", "resources/examples/hip_two_tests.csv", "--clinics", "51"])
application("offscreen")
window = MainWindow()
bench = window.load()
window.show()
bench.show_tab("two_tests")
box = bench.current.form.editor("clinics")
box.selectAll()
QTest.keyClicks(box, "12")
save_project(bench.session.project, "saved.screenlens")
found = {"box": [box.isVisible(), box.accessibleName()], "text": text.getvalue(), "refused": refused}
print(json.dumps(found | {"saved": open_project("saved.screenlens").settings.two_tests.clinics}))
bench.session.mark_saved(None)
window.close()
"""


def test_one_new_line_gives_a_flag_a_box_a_row_of_inputs_and_a_saved_setting(tmp_path, monkeypatch):
    for folder in ("core", "gui", "resources"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "main.py", tmp_path)
    request = tmp_path / "core" / "missed" / "two_test_results.py"
    source = request.read_text(encoding="utf-8").replace("import NAME, ", "import NAME, Number, ")
    request.write_text(source.replace(LAST_OPTION, LAST_OPTION + NEW_OPTION), encoding="utf-8")
    monkeypatch.setenv("SCREENLENS_HOME", str(tmp_path / "home"))

    run = subprocess.run([sys.executable, "-c", USE_IT], cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stderr
    found = json.loads(run.stdout)
    inputs = [line.split() for line in found["text"].partition("\nInputs\n")[2].splitlines()]
    assert ["Clinics", "taking", "part", "7"] in inputs
    assert found["refused"] == 2
    assert "--clinics: “Clinics taking part” is 51. Give a number from 1 to 50." in run.stderr
    assert (found["box"], found["saved"]) == ([True, "Clinics taking part"], 12)


@dataclass(frozen=True)
class EveryKind(Request):
    share: float | None = option(0.25, "Share", probability(), blank="none")
    ages: tuple[float, ...] = option((50, 52.5), "Ages", NumberList(Number(0, 110), 0, 3))
    way: str = option("up", "Way", Choice({"up": "Upwards", "down": "Downwards"}))
    sides: tuple[str, ...] = option(
        (), "Sides", ChoiceList(Choice({"l": "Left", "r": "Right"})), blank="neither"
    )
    twice: bool = option(False, "Twice", Switch(), applies=lambda request: request.way == "up")


def test_the_inputs_table_shows_each_kind_in_words_and_only_what_applies():
    def shown(**options):
        return {label: Column("").text(cell) for label, cell in option_inputs(EveryKind(**options))}

    assert shown() == {
        "Share": "25%",
        "Ages": "50, 52.5",
        "Way": "Upwards",
        "Sides": "neither",
        "Twice": "no",
    }
    changed = shown(share=None, way="down", sides=("l", "r"))
    assert changed == {"Share": "none", "Ages": "50, 52.5", "Way": "Downwards", "Sides": "Left, Right"}


@pytest.mark.parametrize("bad", [{"share": 2}, {"ages": (1, 1)}, {"way": None}, {"sides": ("up",)}], ids=str)
def test_a_bad_value_of_each_kind_names_its_field(bad):
    with pytest.raises(InputError, match=next(iter(bad)).capitalize()) as raised:
        EveryKind(**bad)
    assert [raised.value.field] == list(bad)


@pytest.mark.parametrize("request_type", [MissedRequest, TwoTestRequest, ProtocolRequest, FitRequest])
def test_every_analysis_takes_the_same_seeds(request_type):
    assert request_type(seed=2**64 - 1).seed == 2**64 - 1
    for seed in (-1, 2**64, 0.5, 10**400):
        with pytest.raises(InputError, match="Random seed"):
            request_type(seed=seed)

"""Oversized projects are refused by name, and whatever can be saved opens again."""

import base64
import json
import zlib
from dataclasses import replace

import numpy as np
import pytest

from core.errors import InputError
from core.files import limits, load_preset
from core.natural_history.fitting import Histories
from core.natural_history.histories import Ending
from core.project.file import open_project, save_project
from core.project.grid import Grid
from core.project.state import Project
from tests.project.test_file import KEPT

PRESET = load_preset("minnesota-men")
FIRST_DRAWS = {name: column.tolist() for name, column in PRESET.draws.items()}
ROUND = [50, 1, 100, 1, 1]


def packed_zeros(count):
    return base64.b64encode(zlib.compress(bytes(8 * count), 1)).decode()


def model(**draws):
    return {"families": {}, "draws": FIRST_DRAWS | draws}


OVERSIZED = {
    "ragged": ("grids.counts.rows", lambda: [[""] * 100, *[[]] * 5000], "500,100 cells"),
    "wide": ("grids.counts.rows", lambda: [["1"] * 20_000], "20,000 columns"),
    "cell": ("grids.counts.rows", lambda: [["a"], ["b", "x" * 20_000]], "in cell B2"),
    "notes": ("grids.counts.notes", lambda: ["x" * 1000] * 200, "200,000 characters"),
    "source": ("grids.counts.source", lambda: "x" * 20_000, "grids.counts.source"),
    "lists": ("unknown", lambda: [[]] * 600_000, "entries"),
    "model's name": ("models", lambda: {"x" * 2000: model()}, "2,000 characters in one name"),
    "models": ("models", lambda: dict.fromkeys(map(str, range(1001)), model()), "1,001 entries"),
    "repeated draws": ("models", lambda: {"m": model(b0=[1] * 900_000)}, "numbers in its models"),
    "life table's name": ("life_tables", lambda: {"t": {"name": "x" * 2000}}, "life_tables.t.name"),
    "qx": ("life_tables", lambda: {"t": {"by_sex": {"male": {"qx": [0.5] * 5000}}}}, "5,000 entries"),
    "fit's draws": ("fit.model.draws.b0", lambda: [1] * 30_000, "30,000 draws"),
    "fit's cohorts": ("fit.table", lambda: [[*ROUND, str(n)] for n in range(2000)], "2,000 cohorts"),
    "plan": ("plans", lambda: {"bowel": {"stages": {"years": list(range(5000))}}}, "stages.years"),
    "histories": ("histories", lambda: {"endings": packed_zeros(limits.MAX_ROWS + 1)}, "5,000,000 people"),
}


@pytest.mark.parametrize(("place", "make", "words"), OVERSIZED.values(), ids=OVERSIZED)
def test_an_oversized_part_is_refused_with_its_size_and_the_limit(tmp_path, place, make, words):
    document = holder = json.loads((KEPT / "format-1.screenlens").read_text())
    *parents, last = place.split(".")
    for key in parents:
        holder = holder[key]
    holder[last] = make()
    (path := tmp_path / "p.screenlens").write_text(json.dumps(document))
    with pytest.raises(InputError, match=rf"p\.screenlens is too large.*{words}.*limit"):
        open_project(path)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (path := tmp_path / "p.screenlens").open("wb") as handle:
        handle.truncate(limits.MAX_PROJECT_BYTES + 1)
    with pytest.raises(InputError, match="151 MB, and the limit is 150"):
        open_project(path)


def test_what_would_not_open_is_not_saved(tmp_path):
    save_project(Project(), path := tmp_path / "p.screenlens")
    before = path.read_bytes()
    with pytest.raises(InputError, match=r"not saved.*cell A2.*Shorten"):
        save_project(Project({"counts": Grid.of([["status"], ["x" * 20_000]])}), path)
    assert path.read_bytes() == before


def test_many_draws_many_histories_and_text_that_looks_like_them_open_again(tmp_path):
    random = np.random.default_rng(1)
    ages = random.uniform(50, 60, 20_000)
    histories = Histories.of(ages[:, None], ages + 2, np.full(len(ages), Ending.WELL))
    draws = replace(PRESET, name="draws", draws={**PRESET.draws, "b0": random.normal(size=21_000)})
    grid = Grid.of([['a":' + str([1] * 1000), '":' + str([1] * 1000), 'end_ages":"AAAA"']])
    project = Project({"counts": grid}).with_model(draws, "male").with_histories(histories)
    save_project(project, tmp_path / "p.screenlens")
    opened = open_project(tmp_path / "p.screenlens")
    assert (opened.histories, opened.grids) == (histories, project.grids)
    assert np.array_equal(opened.model("male").draws["b0"], draws.draws["b0"])


def test_a_fit_of_the_projects_histories_does_not_store_them_again(tmp_path):
    ages = np.random.default_rng(1).uniform(50, 60, 300)
    histories = Histories.of(ages[:, None], ages + 1, np.arange(300) % 3)
    old = open_project(KEPT / "format-1.screenlens")
    fit = replace(old.fit, table=histories)
    for own, copies in ((histories, 1), (histories.take(np.arange(200)), 3)):
        save_project(replace(old, histories=own, fit=fit, kept_fit=fit), path := tmp_path / "p.screenlens")
        assert path.read_text().count("negative_ages") == copies
        opened = open_project(path)
        assert (opened.histories, opened.fit.table, opened.kept_fit.table) == (own, histories, histories)


def test_a_bad_table_is_read_once_however_often_the_window_asks(monkeypatch):
    readings = []

    def refuse(cells, kind):
        readings.append(kind)
        raise InputError("Bad.")

    monkeypatch.setattr("core.project.grid.read_table", refuse)
    for _ in range(3):
        with pytest.raises(InputError, match="Bad"):
            Grid.of([["read only here"]]).read("counts")
    assert readings == ["counts"]

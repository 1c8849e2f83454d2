"""The time and memory that it takes to refuse oversized projects, and to open the largest real ones.

Each file is opened in a fresh process, whose whole peak of memory counts.
"""

import base64
import json
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measuring import peak_megabytes, row, seconds
from core.errors import InputError
from core.files import limits, load_preset
from core.natural_history.histories import Ending, Histories
from core.project.file import open_project, save_project
from core.project.grid import Grid
from core.project.state import Project

KEPT = Path(__file__).parent.parent / "tests" / "data" / "projects" / "format-1.screenlens"
MOST_SECONDS, MOST_MEGABYTES = 2, 300
DRAW = "0.12345678901234568"
PLACEHOLDER = "what is too large"


def listed(item: str, count: int) -> str:
    return f"[{(item + ',') * (count - 1)}{item}]"


def packed(content: bytes) -> str:
    return json.dumps(base64.b64encode(zlib.compress(content, 1)).decode())


def histories_of(array: str) -> str:
    names = ("start_ages", "negative_ages", "end_ages", "negatives", "endings", "cohort_of")
    return "{" + ",".join(f'"{name}":{array}' for name in names) + "}"


def draws_of(count: int, columns: int = 7) -> str:
    return '{"draws":{' + ",".join(f'"p{n}":{listed(DRAW, count)}' for n in range(columns)) + "}}"


def ragged(size: int) -> str:
    return json.dumps([[""] * size, *[["a"]] * size])


def nearly_full() -> dict[str, str]:
    """Within every limit but the one that is checked last."""
    ages = np.random.default_rng(1).uniform(50, 60, 800_000).tobytes()
    return {
        "models": f'{{"m":{draws_of(600_000)}}}',
        "histories": histories_of(packed(ages)),
        "grids.counts.rows": listed(listed('"123456"', 100), 3_000),
        "plans": listed(listed('"123456"', 1000), 1000),
        "people": json.dumps({"name": "x" * 2000}),
    }


OVERSIZED: dict[str, Callable[[], dict[str, str]]] = {
    "A ragged table": lambda: {"grids.counts.rows": ragged(16_000)},
    "A table of 12 million cells": lambda: {"grids.counts.rows": listed(listed('"12"', 6), 2_000_000)},
    "A table of 1.4 million cells": lambda: {"grids.counts.rows": listed(listed('"123456"', 100), 14_000)},
    "Five million empty rows": lambda: {"grids.counts.rows": listed("[]", 5_000_000)},
    "A name of 140 MB": lambda: {"models": json.dumps({"x" * 140_000_000: {}})},
    "A name of 15 MB in wide characters": lambda: {"tab": '"😀' + "x" * 15_000_000 + '"'},
    "A model of a million draws": lambda: {"models": f'{{"m":{draws_of(1_000_000)}}}'},
    "70 million short numbers": lambda: {"models": f'{{"m":{{"draws":{{"b0":{listed("1", 70_000_000)}}}}}}}'},
    "100,000 models": lambda: {"models": json.dumps({str(n): {"draws": {}} for n in range(100_000)})},
    "A life table of 4 million ages": lambda: {"life_tables": f'{{"t":{{"qx":{listed(DRAW, 4_000_000)}}}}}'},
    "A fit of 4 million draws": lambda: {"fit.model.draws.b0": listed(DRAW, 4_000_000)},
    "A fit of a million rounds": lambda: {"fit.table": listed("[50,1,100,1,1]", 1_000_000)},
    "Histories that unpack to 2.4 GB": lambda: {"histories": histories_of(packed(bytes(400_000_000)))},
    "Many histories, each within the limit": lambda: {
        "histories": listed(histories_of(packed(bytes(8 * limits.MAX_ROWS))), 100)
    },
    "A plan of 200,000 strategies": lambda: {
        "plans": f'{{"bowel":{{"strategies":{listed("{}", 200_000)}}}}}'
    },
    "Every part nearly full, and one long name": nearly_full,
}


def with_histories() -> Project:
    ages = np.random.default_rng(1).uniform(50, 52, (500_000, 10)) + 2 * np.arange(10)
    exams, nobody = np.full(len(ages), 10), np.zeros(len(ages), np.intp)
    endings = np.where(np.arange(len(ages)) % 100, Ending.WELL, Ending.CLINICAL)
    histories = Histories(ages[:, 0], exams, ages.ravel(), ages[:, -1] + 1, endings, nobody)
    old = open_project(KEPT)
    fit = old.fit and replace(old.fit, table=histories)
    return replace(old, histories=histories, fit=fit, kept_fit=fit)


def with_draws() -> Project:
    project, random = Project(), np.random.default_rng(1)
    for sex, key in (("male", "minnesota-men"), ("female", "minnesota-women")):
        preset = load_preset(key)
        draws = {name: column * random.uniform(0.99, 1, 250_000) for name, column in preset.draws.items()}
        project = project.with_model(replace(preset, draws=draws), sex)
    return project


LARGE: dict[str, Callable[[], Project]] = {
    "500,000 histories of ten exams, with two fits": with_histories,
    "Two models of 250,000 draws": with_draws,
    "A table of 60,000 rows": lambda: Project({"rounds": Grid.of([[50, 1, 1000, 10, 10]] * 60_000)}),
}


def write_oversized(parts: dict[str, str], path: Path) -> None:
    document = json.loads(KEPT.read_text())
    for place in parts:
        holder: Any = document
        *parents, last = place.split(".")
        for key in parents:
            holder = holder[key]
        holder[last] = PLACEHOLDER + place
    text = json.dumps(document)
    for place, part in parts.items():
        text = text.replace(json.dumps(PLACEHOLDER + place), part)
    path.write_text(text, encoding="utf-8")


def write(name: str, path: Path) -> None:
    if name in LARGE:
        save_project(LARGE[name](), path)
    else:
        write_oversized(OVERSIZED[name](), path)


def measure(name: str, path: Path) -> None:
    refusals = []

    def attempt() -> None:
        try:
            open_project(path)
        except InputError as error:
            refusals.append(str(error))

    taken, peak = seconds(attempt), peak_megabytes()
    what, figures = f"{name} ({path.stat().st_size / 1e6:.1f} MB)", f"{taken:.2f} s, {peak:.0f} MB"
    if name in LARGE:
        row(what, figures, "Opens", not refusals)
    else:
        holds = (
            any("too large" in each for each in refusals) and taken < MOST_SECONDS and peak < MOST_MEGABYTES
        )
        row(what, figures, f"Refused in {MOST_SECONDS} s, {MOST_MEGABYTES} MB", holds)


STEPS = {"write": write, "measure": measure}


def main() -> None:
    """Writing has a process of its own too, since a child starts with its parent's peak."""
    with tempfile.TemporaryDirectory() as folder:
        for name in (*OVERSIZED, *LARGE):
            for step in STEPS:
                command = ["-m", "benchmarks.project_limits", step, name, f"{folder}/p.screenlens"]
                subprocess.run([sys.executable, *command], check=True)


if __name__ == "__main__":
    if sys.argv[1:]:
        STEPS[sys.argv[1]](sys.argv[2], Path(sys.argv[3]))
    else:
        main()

"""Reads a table."""

import csv
from pathlib import Path
from typing import Any

from core.errors import InputError
from core.files.kinds import FAMILIES, PARAMETERS, Kind
from core.files.options import AUTOMATIC, Cells, Imported, ReadOptions
from core.missed.tables import CountTable, Group, TwoTestClass, TwoTestTable
from core.natural_history.life_table import LifeTable, LifeTables
from core.natural_history.model import Families, Model
from core.natural_history.rounds import RoundRow, RoundsTable
from core.progress import Progress, no_progress


def read_table(
    source: Any, kind: Kind, options: ReadOptions = AUTOMATIC, progress: Progress = no_progress
) -> Imported:
    if not isinstance(source, Cells):
        path = Path(source[0] if isinstance(source, list | tuple) else source)
        try:
            source = Cells(path.stem, list(csv.reader(path.read_text("utf-8-sig").splitlines())))
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    header, *rows = [[str(cell) for cell in row] for row in source.rows]
    return Imported(kind, _clean(kind, source.name, [dict(zip(header, row, strict=True)) for row in rows]))


def _clean(kind: Kind, name: str, rows: list[dict[str, str]]) -> Any:
    def known(text: str) -> int | None:
        return None if text == "?" else int(text)

    groups = [row for row in rows if row.get("status") != "total"]
    total = next((row for row in rows if row.get("status") == "total"), {})
    if kind == "counts":
        seen = [key for key in rows[0] if key not in ("status", "0")]
        made = (Group(r["status"], tuple(int(r[x]) for x in seen), known(r.get("0", "?"))) for r in groups)
        return CountTable(tuple(made), known(total.get("0", "?")))
    if kind == "two_tests":
        classes = (
            TwoTestClass(
                r["status"], int(r["both"]), int(r["first_only"]), int(r["second_only"]), known(r["neither"])
            )
            for r in groups
        )
        return TwoTestTable(tuple(classes), known(total.get("neither", "?")))
    if kind == "rounds":
        return RoundsTable(
            tuple(
                RoundRow(
                    float(r["entry_age"]),
                    int(r["round"]),
                    int(r["screened"]),
                    int(r["screen_detected"]),
                    int(r["interval_cases"]),
                    r.get("cohort", ""),
                )
                for r in rows
            )
        )
    if kind == "life_table":
        return LifeTables(
            name,
            {
                sex: LifeTable(f"{name} ({sex})", tuple(float(r[f"{sex}_qx"]) for r in rows))
                for sex in ("male", "female")
            },
        )
    families = Families(
        **{part: rows[0][part] for part in FAMILIES if part in rows[0]}, indolent="psi" in rows[0]
    )
    draws: Any = {key: [float(row[key]) for row in rows] for key in PARAMETERS if key in rows[0]}
    return Model(name, families, draws, tuple(filter(None, rows[0].get("caveats", "").split(" | "))))

"""Writes model files and blank templates."""

import csv
import io
from pathlib import Path

from core.files.canonical import table_rows
from core.files.options import FilePath
from core.natural_history.model import Model


def save_model(model: Model, path: FilePath) -> None:
    text = io.StringIO()
    csv.writer(text).writerows(table_rows(model))
    Path(path).write_bytes(text.getvalue().encode())

"""Turns a failure into a message, never a crash."""

from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from core.error_log import append_to_log, error_record
from core.errors import InputError
from gui.state.preferences import user_folder
from gui.widgets.dialogs import tell

UNEXPECTED = "Something went wrong inside Screenlens. Your work is still here, and you can save it."


def show_failure(parent: QWidget, error: BaseException) -> None:
    """Bad input gets its own message. Anything else is logged, and shown with details to copy."""
    if isinstance(error, InputError):
        tell(parent, str(error))
        return
    record, log = error_record(error), user_folder() / "errors.log"
    logged = f" They are also in {log}." if append_to_log(log, record) else ""
    # An error in painting comes again with every repaint.
    if any(box.isVisible() for box in parent.window().findChildren(QMessageBox, "unexpected")):
        return
    box = tell(parent, f"{UNEXPECTED}\n\nThe details hold none of your data.{logged}", record)
    box.setObjectName("unexpected")
    copy = box.addButton("&Copy details", QMessageBox.ButtonRole.ActionRole)
    copy.clicked.connect(lambda: QApplication.clipboard().setText(record))

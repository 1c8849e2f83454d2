import datetime

from core.self_test import published
from core.self_test.record import compared


def test_the_self_test_passes_and_writes_a_dated_record(cli, qapp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = cli("self-test", "--json").json
    (record,) = tmp_path.iterdir()
    assert result["passed"]
    assert "The window shows Natural history" in [check["what"] for check in result["checks"]]
    assert f"{datetime.date.today():%Y-%m-%d}" in record.read_text(encoding="utf-8")


def test_a_wrong_value_or_a_broken_part_fails_it(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(published, "protocols", lambda: [compared("Cost", 3235.2, "3234")])
    monkeypatch.setattr("gui.shell.headless._start_qt", lambda: 1 / 0)
    monkeypatch.setattr("core.self_test.round_trips.project", list)
    finished = cli("self-test", "--record", tmp_path / "record.txt")
    assert finished.code == 1
    assert "FAILED: 3 of" in (tmp_path / "record.txt").read_text(encoding="utf-8")

import pytest
from astropy.table import Table

from atomic import InputError
from atomic.stored import read_stored
from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.writing import write_table


def test_an_interrupted_write_keeps_the_old_file(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(path) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [(item.name, item.read_text()) for item in tmp_path.iterdir()] == [("table.csv", "old")]


def test_a_table_from_a_later_release_is_refused(tmp_path):
    write_table(Table({"a": [1]}, meta={"format_version": 3}), tmp_path / "table.ecsv")
    with pytest.raises(InputError, match="format version 3"):
        read_stored(tmp_path / "table.ecsv")


@pytest.mark.parametrize("name", ["#1", "Ω Cen", 'a "b", c', " 007"])
def test_stored_tables_keep_awkward_names(tmp_path, name):
    write_table(Table({"name": [name, "b"], "mass": [1.0, 2.0]}), tmp_path / "table.ecsv")
    assert read_stored(tmp_path / "table.ecsv")["name"].tolist() == [name.strip(), "b"]

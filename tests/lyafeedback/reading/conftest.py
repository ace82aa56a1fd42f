import warnings

import pytest

from atomic.errors import ValidityWarning


@pytest.fixture
def noting():
    """Call a reader, and return its result and the text of all its warnings."""

    def call(read, *arguments, **options):
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always", ValidityWarning)
            return read(*arguments, **options), "\n".join(str(note.message) for note in notes)

    return call


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file, exactly as given, and return its path."""

    def save(content, name="table.txt", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.fixture
def workbook(tmp_path):
    """Write sheets, each a list of rows, to an xlsx file."""

    def save(**sheets):
        from openpyxl import Workbook

        book = Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


@pytest.fixture
def cases(root):
    """The folder of small files that are shaped like real ones."""
    return root / "tests" / "data" / "reading"

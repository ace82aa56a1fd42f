import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from astropy.table import Table

from atomic import InputError
from atomic.plumbing.fingerprint import file_digest
from lyafeedback.jobs.download import download
from lyafeedback.studies.colt import INDEX, numbers_digest


@pytest.fixture
def served(tmp_path, monkeypatch):
    """A Raman table, and its address on a server of our own."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    path = tmp_path / "raman.csv"
    path.write_text("wavelength [Angstrom],cross_section [cm2]\n1200,3e-25\n1300,3e-25\n")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield path, f"http://127.0.0.1:{server.server_port}/raman.csv"
        server.shutdown()


def test_the_workflow_downloads_a_checksummed_file(folder, served):
    path, url = served
    folder.configure(raman={"url": url, "sha256": file_digest(path)})
    folder.run("results/atomic/raman.ecsv")
    table = folder.table("atomic/raman.ecsv")
    assert table["cross_section"].tolist() == [3e-25]
    assert file_digest(path) in table.meta["inputs"].values()


@pytest.mark.parametrize(("ending", "message"), [("", "SHA-256"), (".gone", "cannot download")])
def test_a_failed_download_leaves_nothing(served, tmp_path, ending, message):
    with pytest.raises(InputError, match=message):
        download(served[1] + ending, tmp_path / "downloads" / "raman.csv", "0" * 64)
    assert not list((tmp_path / "downloads").iterdir())


def test_colt_checksums_ignore_comments_but_not_numbers(outside, tmp_path):
    row = Table.read(INDEX)[0]
    text = (outside / "colt" / row["file"]).read_text()
    (tmp_path / "same").write_text("# a note\n" + text)
    (tmp_path / "other").write_text(text + "1e9 1\n")
    assert numbers_digest(tmp_path / "same") == row["numbers_sha256"]
    assert numbers_digest(tmp_path / "other") != row["numbers_sha256"]

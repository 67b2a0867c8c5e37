"""Profile searches give what the command does."""

import pytest
import swathe as sw


def rows(results):
    return [[hit.query_id, hit.target_id, str(hit.score), hit.cigar] for hit in results]


def test_rounds_their_profiles_and_their_alignment(swathe, datasets, tmp_path):
    files = datasets / "queries.fa", datasets / "proteins.fa"
    outputs = {"write_profile": tmp_path / "saved", "write_a3m": tmp_path / "hits.a3m"}
    found = rows(sw.search(*files, iterations=3, inclusion_evalue=1e-60, **outputs))
    command = ["search", *files, "--iterations", 3, "--inclusion-evalue", 1e-60]
    assert found == swathe.rows(*command, "--columns", "qseqid,sseqid,score,cigar")
    assert found != rows(sw.search(*files, iterations=3))
    assert (tmp_path / "hits.a3m").read_text() == swathe(*command, "--format", "a3m")
    again = sw.search(tmp_path / "saved", sw.Database(files[1]), profile=True)
    assert sorted(rows(again)) == sorted(found)


def test_a_profile_is_a_file():
    with pytest.raises(TypeError, match="name of a file"):
        sw.search(["MKTAYIAKQR"], ["MKTAYIAKQR"], profile=True)

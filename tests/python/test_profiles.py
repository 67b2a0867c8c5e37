"""Profile searches give what the command does."""

import pickle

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


def test_models_give_domains(swathe, datasets):
    files = datasets / "families.hmm", datasets / "proteins.fa"
    found = sw.search(*files, profile=True, cut_ga=True)
    columns = ["--columns", "qseqid,sseqid,score,cigar"]
    assert rows(found) == swathe.rows("search", "--profile", *files, "--cut-ga", *columns)
    domain = found[2].domain
    assert (domain.envelope_start, domain.envelope_end, found[2].target_start) == (193, 212, 195)
    assert (domain.model_accession, round(domain.full_bit_score, 1)) == ("SW00001.1", 123.5)
    assert found.to_pandas()["envelope_start"][2] == 193
    assert pickle.loads(pickle.dumps(found))[2].domain == domain


def test_the_row_of_an_alignment_can_be_chosen(datasets):
    files = datasets / "families.sto", datasets / "queries.fa"
    found = sw.search(*files, profile=True, profile_row="consensus", max_hits=1)
    assert [(hit.query_id, hit.query_length) for hit in found] == [
        ("EF_hand", 26),
        ("ADK_start", 45),
    ]

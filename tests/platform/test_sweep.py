import pytest

from tests.servers import Site, read_table


def test_a_sweep_of_a_file_needs_no_server_and_leaves_no_data_folder(tmp_path):
    (tmp_path / "m.csv").write_text("9,8,1\n9,x,2\n8,1,7\n")
    options = "--dms 2,3 --structures Horizontal,block_diagonal --profile radio --out swept"
    done = Site(tmp_path).run("sweep", "m.csv", *options.split())
    rows = read_table(tmp_path / "swept", "sweep")
    assert [row["value"] for row in rows] == ["24"] * 5  # 8 + 9 + 7
    assert "The quickest is the centralized auction" in done.stdout
    assert "Assumed" in done.stderr
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--size 4 --dms 5", "--dms is 5, but the matrix has 4 rows"),
        ("--size 9000", "--size is 9000×9000"),
        ("--dms two", "--dms is two"),
        ("--structures verticl", "Did you mean vertical?"),
    ],
)
def test_a_wrong_option_is_named(tmp_path, options, said):
    arguments = f"sweep --out swept --profile lan {options}".split()
    done = Site(tmp_path).run(*arguments, check=False)
    assert (done.returncode, done.stdout) == (1, "")
    assert said in done.stderr

import pytest

from paysched_service.config import ConfigError
from paysched_service.security.keys import Keys

OLD, NEW, BARE = "old-0123456789abcdef", "new+0123456789/abcdef==", "bare_0123456789abcdef"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_people_write_it(tmp_path, encoding):
    path = tmp_path / "keys.txt"
    path.write_bytes(f"# Schlüssel\r\n\r\nerp {OLD}  # until May\r\n  erp: {NEW}\r\n{BARE}".encode(encoding))
    keys = Keys(path)
    assert keys.name_of(OLD) == keys.name_of(NEW) == "erp"
    assert keys.name_of(BARE).startswith("key:")
    assert [keys.name_of(wrong) for wrong in ("", "erp", OLD[:-1], OLD.upper(), "ü")] == [None] * 5


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# nothing\n", "has no keys"),
        ("erp secret\n", "line 1: a key needs at least 16"),
        (f"\nthe erp secret{OLD}\n", "line 2: expected a name"),
        (f"erp secret{OLD}\nweb secret{OLD}\n", "line 2: this key is on an earlier line"),
    ],
)
def test_a_bad_file_is_explained_without_quoting_it(tmp_path, text, words):
    path = tmp_path / "keys.txt"
    path.write_text(text)
    with pytest.raises(ConfigError, match=words) as raised:
        Keys(path)
    assert "secret" not in str(raised.value)


def test_a_missing_file(tmp_path):
    with pytest.raises(ConfigError, match=r"absent\.txt: No such file"):
        Keys(tmp_path / "absent.txt")

"""Text is decoded whatever it was saved as."""

import pytest

from auction_core.errors import InputError
from auction_core.matrix_files.encoding import decode_text


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_is_read_with_or_without_a_byte_order_mark(mark: str, encoding: str) -> None:
    text = "Drône,無人機\n74,85\n"
    assert decode_text((mark + text).encode(encoding), "m.csv") == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Drône;Größe;Señal\n1\u00a0234;5;6", "cp1252"),
        ("Задача;Вертолёт;Корабль\nРазведка;74;85\nСпасение;12;40", "cp1251"),
        ("タスク,ヘリコプター,ドローン\nパトロール,74,85\n救助活動,12,40", "cp932"),
        (",无人机,舰船\n巡逻,74,85", "gbk"),
        ("张三,74\n李四,12", "gbk"),
        ("任务,雷达\n搜救,5", "gbk"),
        ("임무,드론,헬리콥터\n순찰,74,85\n구조,12,40", "cp949"),
    ],
)
def test_a_legacy_code_page_is_recognised(text: str, encoding: str) -> None:
    assert decode_text(text.encode(encoding), "m.csv") == text


def test_a_file_cut_off_inside_a_character_is_refused() -> None:
    with pytest.raises(InputError, match=r"m\.csv is not a text file, or is damaged"):
        decode_text("74,85".encode("utf-16")[:-1], "m.csv")


def test_one_stray_byte_does_not_garble_a_utf8_file() -> None:
    with pytest.raises(InputError, match=r"m\.csv, line 2: a character is damaged"):
        decode_text("Drône,Größe\n".encode() + b"R\xe9con,5", "m.csv")

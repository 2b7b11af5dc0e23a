"""The reader of JSON, against Python's."""
import json
import random

import pytest

from driver import refusal, run, save_all, sweep
from models import agent, game

NAMED = json.dumps(game(agent("a", {"x": [0, 1]}, "x")) | {"name": None})


def with_name(folder, text):
    file = folder / "game.json"
    file.write_text(NAMED.replace("null", text))
    return file


@pytest.mark.parametrize("text", [r'"a\"b\\c\/d"', r'"\u00e9\u20AC\ud83d\ude00"', '"é€😀 // /* */"', r'"a\tb\nc"'])
def test_texts_and_comments_are_read(tmp_path, text):
    file = with_name(tmp_path, f"/* a ** comment */ {text} // another\r\n\t")
    assert json.loads(run("convert", file).stdout)["name"] == json.loads(text)


@pytest.mark.parametrize("number", ["-0", "0.1", "-12.5e-3", "1E+2", "123456789.123456789", "1e-999"])
def test_numbers_are_read(tmp_path, number):
    (tmp_path / "game.json").write_text(NAMED.replace("[0, 1]", f"[{number}, 1e9]").replace("null", '"n"'))
    (player,) = json.loads(run("convert", tmp_path / "game.json").stdout)["players"]
    assert player["variables"]["x"][0] == float(number)


@pytest.mark.parametrize("text, words", [
    (r'"C:\data"', "write a backslash as"), (r'"\u12"', "four hexadecimal"), (r'"\ud83d"', "surrogate"),
    (r'"\ude00\ud83d"', "surrogate"), ('"a\nb"', "closing quote"), ("'a'", "plain double quotes"),
    ("-Infinity", "must be finite"), ("1e999", "too large"), ("01", "',' or '}'"), ("1.", "a digit"),
    ("[1,]", "a value"), ('"a",', "a key"), ('"a" /* b', "the file ends"), ('"a"} {', "the end of the file")])
def test_bad_syntax_is_refused(tmp_path, text, words):
    message = refusal("solve", with_name(tmp_path, text))
    assert "line " in message and "not valid JSON" in message and words in message


def test_damaged_texts_are_valid_exactly_where_python_reads_them(tmp_path):
    draw, texts = random.Random(1), []
    folder = save_all(tmp_path, [{}] * 1500)
    for file in sorted(folder.iterdir()):
        letters = list(r'{"a": [1, -0.5e+3, true, null, {}, []], "bcd": {"efgh": "i\n\u00e9", "jklmno": 20}}')
        for _ in range(draw.randint(1, 2)):
            letters[draw.randrange(len(letters))] = draw.choice(["", "", *'"\\,:[]{}.-+e05u \t'])
        texts.append("".join(letters))
        file.write_text(texts[-1])
    refused = 0
    for text, result in zip(texts, sweep(folder, code=2), strict=True):
        try:
            json.loads(text)
            assert "not valid JSON" not in result["reason"] or "too large" in result["reason"], text
        except json.JSONDecodeError:
            assert "not valid JSON" in result["reason"], text
            refused += 1
    assert 500 < refused < 1400

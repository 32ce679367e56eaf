import gzip

import pytest
import simplefix

from tests.support.forked import run_venue
from venue.cert.reporting.decoder import described, messages_in


def framed(*pairs):
    message = simplefix.FixMessage()
    for tag, value in ((8, "FIX.4.4"), *pairs):
        message.append_pair(tag, value)
    return message.encode().decode()


ORDER = framed(
    *((35, "AB"), (49, "BROKER1"), (56, "VENUE"), (555, 2), (600, "XYZ"), (624, 5)),
    *((600, "XYZ   310117C00050000"), (624, 1), (59, 3)),
)


def decoded(text):
    return [line for message in messages_in(text.split("\n")) for line in described(message)]


@pytest.mark.parametrize("separator", ["\x01", "|", "^A", "^", " | ", " "])
def test_fields_have_names_and_meanings_and_legs_are_indented(separator):
    lines = decoded(f"14:30:00.123 IN {ORDER.replace(chr(1), separator)} [thread 7]")

    assert lines[0] == "NewOrderMultileg (AB) from BROKER1 to VENUE"
    assert lines[6:-1] == [
        "    555  NoLegs        2",
        "    600    LegSymbol   XYZ",
        "    624    LegSide     5   SellShort",
        "    600    LegSymbol   XYZ   310117C00050000",
        "    624    LegSide     1   Buy",
        "     59  TimeInForce   3   ImmediateOrCancel",
    ]


def test_a_wrong_checksum_is_noted():
    assert decoded(ORDER.replace("59=3", "59=4"))[-1].startswith("  Note: CheckSum (10) is ")


def test_passwords_are_masked_and_escapes_do_not_reach_the_terminal():
    text = "\n".join(decoded("35=A|554=open-sesame|58=\x1b[2J"))

    assert "open-sesame" not in text
    assert "\\x1b[2J" in text


def test_the_command_reads_arguments_logs_and_its_input(tmp_path):
    log = tmp_path / "messages.log.gz"
    log.write_bytes(gzip.compress(f"started\r\n{framed((35, '0'))}{ORDER}\r\n".encode("utf-16")))

    result = run_venue("decode", "--brief", "54=2|38=10", log, "-", input=framed((35, "D")))

    headings = [line for line in result.stdout.split("\n") if line[:1].isalpha()]
    assert headings == [
        "Fields",
        "NewOrderMultileg (AB) from BROKER1 to VENUE",
        "NewOrderSingle (D)",
    ]


@pytest.mark.parametrize(
    ("argument", "said"),
    [("-", "found no FIX message"), ("absent.log", "absent.log: cannot be read")],
)
def test_what_cannot_be_decoded_is_named(argument, said):
    result = run_venue("decode", argument, input="hello")

    assert result.returncode == 1
    assert said in result.stderr

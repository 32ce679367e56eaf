"""Session messages with numbers that cannot be used, or that show a gap."""

from tests.support.wire import series


def summary(messages, *tags):
    return [tuple(message.get(tag) for tag in (35, *tags)) for message in messages]


def test_a_number_out_of_bounds_is_rejected_and_the_session_goes_on(wire):
    client = wire("BROKER1").ready()
    for msg_type, fields, tag, reason in [
        ("4", f"123=Y|36={2**63}", "36", "5"),
        ("4", f"123=Y|36={2**64 + 50}", "36", "5"),
        ("4", "123=Y|36=1000000000", "36", "5"),
        ("4", "123=Y|36=-1", "36", "5"),
        ("4", "123=Y", "36", "1"),
        ("2", f"7={2**63}|16=0", "7", "5"),
        ("2", "7=1|16=x", "16", "6"),
        ("2", "7=1", "16", "1"),
    ]:
        number = str(client.next_number)
        client.send(msg_type, fields)
        assert summary(client.sync(), 45, 372, 371, 373) == [("3", number, msg_type, tag, reason)]

    # A reset, unlike a gap fill, has no place in the sequence.
    client.send("4", f"36={2**63}", number=client.next_number)
    assert summary(client.sync(), 371, 373) == [("3", "36", "5")]


def test_a_huge_end_asks_for_everything(wire):
    client = wire("BROKER1").ready()
    client.order("A", 1, 1, "1.00")
    client.sync()
    client.send("2", f"7=1|16={2**64 + 1}")
    assert client.reports(11, 43) == [("A", "Y")]


def test_a_resend_request_that_shows_a_gap_is_answered_and_draws_ours_at_once(wire):
    client = wire("BROKER1").ready()
    missing = client.next_number
    client.next_number += 1
    client.send("2", "7=1|16=1")
    assert summary([client.receive(), client.receive()], 7) == [("4", None), ("2", str(missing))]

    order = f"11=lost|55={series()}|54=1|38=1|40=2|44=1.00"
    client.send("D", order, number=missing, header="43=Y|122=20200101-00:00:00")
    assert summary(client.sync(), 11) == [("8", "lost")]


def test_a_reset_in_mid_session_must_be_number_1(wire):
    client = wire("BROKER1").ready()
    client.send("A", "98=0|108=30|141=Y", number=1)
    client.next_number = 2
    assert summary([client.receive()], 34, 141) == [("A", "1", "Y")]
    client.send("A", "98=0|108=30|141=Y")
    assert client.read_to_end()[-1][58].endswith("MsgSeqNum (34) must be 1, not 2")


def test_an_undefined_type_gets_a_reject_and_an_unsupported_one_a_business_reject(wire):
    new, old = wire("BROKER1").ready(), wire("OLD", "FIX.4.2").ready()
    for client, msg_type, expected in [
        (new, "*", ("3", "11", None)),
        (new, "ZZ", ("3", "11", None)),
        (new, "B", ("j", None, "3")),
        (new, "U7", ("j", None, "3")),
        (new, "BE", ("j", None, "3")),
        (old, "BE", ("3", "11", None)),
    ]:
        client.send(msg_type)
        assert summary(client.sync(), 373, 380) == [expected]

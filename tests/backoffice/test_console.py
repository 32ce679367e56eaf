"""The console's main paths, in Chromium."""

import csv
from contextlib import closing, contextmanager
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from tests.backoffice.days import HOSTILE, PIXL
from tests.backoffice.office import OPERATOR, reach, spawned, token, write_settings
from tests.support.wire import Wire, series

expect.set_options(timeout=20_000)


@contextmanager
def watched(browser, port):
    """A page that may log no error and ask nothing of any other server."""
    home = f"http://127.0.0.1:{port}"
    with browser.new_context(base_url=home, viewport={"width": 1440, "height": 900}) as context:
        page, faults = context.new_page(), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda it: "Content Security" in it.text and faults.append(it.text))
        page.on("request", lambda it: it.url.startswith(home) or faults.append(it.url))
        yield page
    assert faults == []


@pytest.fixture(scope="module")
def records_port(days_url, tmp_path_factory):
    settings = write_settings(tmp_path_factory.mktemp("settings"))
    with spawned(settings, days_url) as process, reach(process.port):
        yield process.port


@pytest.fixture
def page(browser, records_port):
    with watched(browser, records_port) as page:
        yield page


@pytest.fixture
def desk(browser, live):
    with watched(browser, live.http_port) as page:
        yield page


def sign_in(page, who):
    page.get_by_label("Token").fill(token(who))
    page.get_by_role("button", name="Sign in").click()


def test_a_file_is_uploaded_and_reconciled(page, tmp_path):
    file = tmp_path / "ours.csv"
    file.write_text("Trade ID,Qty,Price,Account\n1,5,1.05,<b>x</b>\n")
    page.goto("/reconcile")
    page.get_by_label("A FIX log or a CSV file").set_input_files(file)
    page.get_by_label("Member").select_option("BROKER2")
    page.get_by_role("button", name="Compare").click()
    expect(page.get_by_role("status")).to_have_text(
        "BROKER2 on 2027-03-01: 0 fills agree, 5 breaks."
    )
    expect(page.locator("tbody tr").first).to_contain_text("Different quantity")
    expect(page.locator("tbody tr").nth(1)).to_contain_text("<b>x</b>")


def test_the_blotter_is_searched_filtered_and_exported(page):
    page.goto("/trades")
    page.get_by_label("Search").fill("BROKER3")
    page.keyboard.press("Enter")
    expect(page.locator("tbody tr")).to_have_count(4)
    page.get_by_text("Filters").click()
    page.get_by_label("Date").fill("soon")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("date: 'soon' is not a date")
    page.get_by_label("Date").fill("1 Mar 2027")
    page.keyboard.press("Enter")
    expect(page.locator("tbody tr")).to_have_count(2)
    expect(page.locator("tr.busted")).to_contain_text("Busted")
    with page.expect_download() as download:
        page.get_by_role("link", name="Export CSV").click()
    with download.value.path().open(newline="") as file:
        assert [row["quantity"] for row in csv.DictReader(file)] == ["20", "6"]


def test_paging_keeps_the_filters(page):
    page.goto("/trades?member=MM2&limit=3")
    page.get_by_role("link", name="Next page").click()
    expect(page.locator("tbody tr")).to_have_count(1)
    page.get_by_role("link", name="First page").click()
    expect(page.locator("tbody tr")).to_have_count(3)


def test_a_members_markup_stays_text(page):
    page.goto("/trades?busted=yes")
    page.get_by_role("link", name="<script>").click()
    expect(page.locator("dd", has_text="<script>")).to_have_text(HOSTILE)
    assert page.locator("main script").count() == 0


def test_an_auction_is_drawn_to_scale_and_explained(page):
    page.goto("/auctions")
    page.get_by_role("link", name=str(PIXL), exact=True).click()
    expect(page.get_by_text("40% of the 40 left after customers, so it gets 16")).to_be_visible()
    expect(page.locator(".tile", has_text="Price improvement")).to_contain_text("$860.00")
    expect(page.locator(".timeline li")).to_have_count(9)
    widths = [segment.bounding_box()["width"] for segment in page.locator(".bar span").all()]
    assert [round(20 * width / widths[0]) for width in widths] == [20, 10, 10, 20, 16, 24]


def test_an_alert_leads_to_its_evidence(page):
    page.goto("/alerts")
    page.locator(".alert").get_by_role("link", name="Reject").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("RESPONSE_FROM_INITIATOR")


def test_every_page_loads_from_here_alone_and_fits_a_phone(page):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto("/")
    paths = [link.get_attribute("href") for link in page.locator("aside nav a").all()]
    assert "/docs" in paths
    for path in [*paths, "/auctions/1", "/auctions/3", "/trades/2", "/rejects/1", "/reports/pilot"]:
        assert page.goto(path).status == 200, path
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, path


def test_a_member_signs_in_and_has_no_controls(desk):
    desk.goto("/sessions")
    sign_in(desk, "stranger")
    expect(desk.get_by_role("alert")).to_contain_text("not one of this venue's")
    sign_in(desk, "MM1")
    expect(desk.locator("tbody tr")).to_have_count(1)
    expect(desk.get_by_role("link", name="Operations")).to_have_count(0)
    desk.get_by_role("button", name="Sign out").click()
    expect(desk.get_by_label("Token")).to_be_visible()


def test_a_halt_is_made_only_once_confirmed(desk):
    desk.goto("/operations")
    sign_in(desk, OPERATOR)
    form = desk.get_by_role("form", name="Halt or resume")
    form.get_by_label("Series or stock").fill("qrs")
    form.get_by_role("button", name="Halt").click()  # Playwright dismisses the question.
    desk.once("dialog", lambda question: question.accept())
    form.get_by_role("button", name="Halt").click()
    expect(desk.get_by_role("status")).to_contain_text("Done: QRS is halted")
    expect(desk.locator("tbody tr", has_text="QRS")).to_have_count(1)
    expect(desk.locator(".strip")).to_contain_text("Halted QRS")


def test_a_trade_appears_live_shows_its_fix_and_is_busted(desk, live):
    desk.goto("/")
    sign_in(desk, OPERATOR)
    expect(desk.get_by_text("No trades yet")).to_be_visible()
    with closing(Wire(live.port, "BROKER1").ready()) as broker:
        broker.order("offer", 2, 5, "1.00")
        broker.order("lift", 1, 5, "1.00")
        trade_id = broker.sync("8")[-1][527]
        desk.get_by_role("link", name="lift").click()
        desk.get_by_text("Received:").click()
        expect(desk.locator("details[open] tr", has_text="Side")).to_contain_text(
            "buy", ignore_case=True
        )
        desk.get_by_role("link", name=f"trade {trade_id}").click()
        desk.get_by_label("Reason").fill("wash trade")
        desk.once("dialog", lambda question: question.accept())
        desk.get_by_role("button", name="Bust").click()
        expect(desk.get_by_role("status")).to_contain_text("Done: busted trade")
        assert broker.reports(150) == [("H",), ("H",)]
    desk.goto(f"/trades/{trade_id}")
    expect(desk.get_by_text(f"by {OPERATOR}: wash trade")).to_be_visible()


def test_the_chain_leads_to_a_series_with_its_ladder_and_chart(desk, live):
    with closing(Wire(live.port, "MM2").ready(reset=True)) as maker:
        for clordid, side, quantity in ("offer", 2, 9), ("lift", 1, 2):
            maker.order(clordid, side, quantity, "7.30", symbol=series("ABC", 120))
        maker.sync()
        desk.goto("/chain?underlying=ABC")
        sign_in(desk, OPERATOR)
        # The chain opens on the expiry that is trading, which is not the nearest.
        desk.get_by_role("link", name="120 call, last 7.30").click()
        expect(desk.locator(".ladder")).to_contain_text("7.30")
        expect(desk.locator("canvas").first).to_be_visible()
        desk.get_by_role("link", name="offer", exact=True).click()
        expect(desk.get_by_role("heading", level=1)).to_contain_text("Partially filled")
        maker.order("rest", 1, 7, "7.30", symbol=series("ABC", 120))
        expect(desk.locator(".timeline")).to_contain_text("9 filled, 0 working")


def test_the_ticket_sends_an_order_and_one_click_trades_it(desk, live):
    desk.goto("/ticket")
    sign_in(desk, OPERATOR)
    form = desk.get_by_role("form", name="Order ticket")
    for name, value in {
        "member": "BROKER2",
        "quantity": "8",
        "symbol": series(strike=60),
        "price": "0.3x",
    }.items():
        form.locator(f"[name={name}]").fill(value)
    form.locator("[name=side]").select_option("sell")
    form.get_by_role("button", name="Send").click()
    expect(desk.get_by_role("alert")).to_contain_text("0.3x")
    form.locator("[name=price]").fill("0.35")
    form.get_by_role("button", name="Send").click()
    desk.get_by_role("link", name="See the order").click()
    desk.wait_for_url("**/orders/*")
    # With no event, as when it is typed before the script has loaded, or put back by the browser.
    desk.get_by_label("Quantity").evaluate("field => field.value = '3'")
    # What was typed outlasts a refresh that draws the form again.
    desk.evaluate("document.querySelector('[name=take]').title = 'stale'; update()")
    desk.get_by_role("button", name="Buy at 0.35").dblclick()
    expect(desk.get_by_role("status")).to_contain_text("traded 3 with")


@pytest.mark.parametrize(
    "order",
    [
        {"symbol": series(strike=45), "pair": "pixl"},
        {"legs": f"buy 1 {series(strike=45)}, sell 1 {series(strike=55)}"},
    ],
)
def test_an_auction_is_held_open_responded_to_and_ended_by_hand(desk, order):
    terms = {"member": "BROKER2", "side": "buy", "quantity": 10, "price": "1.05"}
    desk.goto(f"/ticket?{urlencode(terms | order)}")
    sign_in(desk, OPERATOR)
    desk.get_by_text("An auction", exact=True).click()
    desk.get_by_label("Hold its auction open").select_option("true")
    desk.get_by_role("button", name="Send").click()
    desk.get_by_role("link", name="See the auction").click()
    expect(desk.get_by_text("It is held open")).to_be_visible()
    desk.get_by_role("link", name="Respond").click()
    desk.locator("[name=price]").fill("1.03")
    desk.get_by_role("button", name="Send").click()
    desk.get_by_role("link", name="See the auction").click()
    desk.get_by_role("button", name="End it now").click()
    desk.get_by_role("link", name="See the auction").click()
    expect(desk.get_by_text("An operator ended it")).to_be_visible()
    expect(desk.locator(".tiles")).to_contain_text("1.03")
    expect(desk.get_by_role("link", name="Respond")).to_have_count(0)

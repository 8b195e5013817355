"""A request that left the browser before the page changed, as a progress bar's poll can, must undo nothing."""

import pytest
from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg

from tests.browser import driving


@pytest.fixture
def resend(page):
    """Notes the browser's latest request, and gives a function that delivers it again."""
    requests, servers = [], []

    def relay(socket):
        server = socket.connect_to_server()
        servers.append(server)
        socket.on_message(lambda message: (requests.append(message), server.send(message)))

    def note():
        request = max(requests[-2:], key=len)  # a heartbeat is short

        def deliver():
            servers[-1].send(request)
            driving.settle(page)

        return deliver

    page.route_web_socket("**/_stcore/stream", relay)
    return note


def test_the_lesson_that_was_left_does_not_come_back(page, resend):
    driving.visit(page, "/learn")
    driving.click(page, "Contexts", role="radio")
    driving.drag_slider(page, "Step", 0.05)
    deliver = resend()
    driving.click(page, "Next lesson")
    expect(driving.finding(page)).not_to_contain_text("What is a context")
    question = driving.finding(page).inner_text()
    deliver()
    driving.visit(page, "/learn")
    assert driving.finding(page).inner_text() == question


def test_an_earlier_level_does_not_come_back(page, resend):
    driving.visit(page, "/corpora")
    driving.upload(page, {"name": "cat.txt", "mimeType": "text/plain", "buffer": b"The cat sat on the mat. " * 9})
    expect(driving.finding(page)).to_contain_text("cat")
    driving.settle(page)
    driving.choose(page, "Level", "Word lengths")
    expect(driving.finding(page)).to_contain_text("by word lengths")
    deliver = resend()
    driving.choose(page, "Level", "Letters")
    expect(driving.finding(page)).to_contain_text("by letters")
    deliver()
    driving.visit(page, "/corpora")
    assert "by letters" in driving.finding(page).inner_text()


def join_requests_to_a_fragment(page, path):
    """Opens the page. Every later request then comes as if together with one from the Link menu."""
    fragment = ""

    def as_the_fragments(message):
        nonlocal fragment
        request = BackMsg.FromString(message)
        if request.HasField("rerun_script"):
            request.rerun_script.fragment_id = fragment = request.rerun_script.fragment_id or fragment
        return request.SerializeToString()

    def relay(socket):
        server = socket.connect_to_server()
        socket.on_message(lambda message: server.send(as_the_fragments(message)))

    page.route_web_socket("**/_stcore/stream", relay)
    driving.visit(page, path)
    with driving.menu_open(page, "Link") as menu:
        expect(menu).to_contain_text("This link")
    assert fragment


def test_an_undo_that_is_sent_together_with_a_fragments_runs_the_whole_page(page):
    driving.visit(page, "/corpora")
    driving.upload(page, {"name": "cat.txt", "mimeType": "text/plain", "buffer": b"0101 0011"})
    expect(driving.finding(page)).to_contain_text("cat")
    join_requests_to_a_fragment(page, "/corpora")
    driving.click(page, "Undo")
    expect(driving.finding(page)).to_contain_text("Drop your files")


def test_a_change_that_is_sent_together_with_a_fragments_runs_the_whole_page(page):
    join_requests_to_a_fragment(page, "/perfect")
    driving.set_number(page, "Window", 5)
    expect(driving.finding(page)).to_contain_text("the 5 symbols")


def test_a_fragment_of_a_page_that_now_stops_early_draws_nothing(page, resend):
    driving.visit(page, "/compare?example=simulated-pair")
    expect(driving.finding(page)).to_contain_text("differ")
    driving.settle(page)
    driving.click(page, "Next page")
    deliver = resend()
    driving.chips(page, "Groups").get_by_role("button", name="Clear all").click()
    expect(driving.finding(page)).to_contain_text("Choose at least two groups")
    driving.settle(page)
    deliver()
    expect(page.locator(".vlmc-kwic")).to_have_count(0)

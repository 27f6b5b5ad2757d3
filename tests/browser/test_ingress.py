"""The page in Home Assistant's sidebar: in a frame, under a path prefix, and without a key."""

from tests.browser.driving import PAPER, readings, upload
from tests.supervisor import INGRESS, running_supervisor


def test_the_page_works_through_ingress(browser, tmp_path):
    with (
        running_supervisor(tmp_path) as supervisor,
        supervisor.running_addon(),
        browser.new_context() as context,
    ):
        tab, replies, crashes = context.new_page(), {}, []
        tab.set_default_timeout(60_000)
        sidebar = f'<iframe name="addon" src="{INGRESS}#plan" width="1200" height="900"></iframe>'
        tab.route("**/sidebar", lambda route: route.fulfill(content_type="text/html", body=sidebar))
        tab.on("pageerror", lambda error: crashes.append(error))
        tab.on("response", lambda reply: replies.update({reply.url: reply.status}))
        tab.goto(f"{supervisor.url}/sidebar")
        frame = tab.frame("addon")
        frame.wait_for_selector("#result")
        upload(frame, "paper.json", PAPER)
        assert readings(frame, "grid", 4) == [2, 4, 2, 4]
        assert not frame.is_visible("#key")
        frame.goto(f"{supervisor.url}{INGRESS}docs")
        frame.get_by_text("/v1/control").first.wait_for()

    del replies[f"{supervisor.url}/sidebar"]
    assert crashes == []
    assert {url for url in replies if not url.startswith(supervisor.url + INGRESS)} == set()
    assert set(replies.values()) <= {200, 304}

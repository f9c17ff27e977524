"""Fixtures that open a page in Chromium. A test module imports both `browser` and `open_page`."""

import shutil

import pytest

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return next(filter(None, map(shutil.which, names)), None)


def settled(page):
    """The page, once it has unpacked what it is to show."""
    page.wait_for_selector('[aria-busy="true"]', state="detached")
    return page


# Playwright allows one instance at a time, and each module has its own copy of this fixture.
@pytest.fixture(scope="module")
def browser():
    executable = find_chromium()
    if executable is None:
        pytest.skip("needs Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture
def open_page(browser, tmp_path):
    """Opens a page, given as bytes or a path. An error, a dialog or a request fails the test."""
    faults, contexts = [], []

    def open_page(source, width=1280, height=900, **options):
        if isinstance(source, bytes):
            path = tmp_path / f"page-{len(contexts)}.html"
            path.write_bytes(source)
            source = path
        address = source.resolve().as_uri()

        def on_request(request):
            if request.url != address and not request.url.startswith(("data:", "blob:")):
                faults.append(f"request: {request.url}")

        def on_console(message):
            if message.type == "error":
                faults.append(f"console: {message.text}")

        def on_dialog(dialog):
            faults.append(f"dialog: {dialog.message}")
            dialog.dismiss()

        viewport = {"width": width, "height": height}
        contexts.append(browser.new_context(viewport=viewport, offline=True, **options))
        page = contexts[-1].new_page()
        page.on("request", on_request)
        page.on("console", on_console)
        page.on("dialog", on_dialog)
        page.on("pageerror", lambda error: faults.append(f"error: {error}"))
        page.goto(address)
        return settled(page)

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []

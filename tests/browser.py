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
_SCRIPT_LINE = 20_000


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return next(filter(None, map(shutil.which, names)), None)


def settled(page):
    """The page, once it has unpacked what it is to show."""
    page.wait_for_selector('[aria-busy="true"]', state="detached")
    return page


class Tab:
    """A tab that notes each error, dialog and request as a fault."""

    def __init__(self, chromium, file, **options):
        self.file, self.faults = file, []
        self.page = chromium.new_context(offline=True, **options).new_page()
        self.page.on("request", self._on_request)
        self.page.on("console", self._on_console)
        self.page.on("dialog", self._on_dialog)
        self.page.on("pageerror", lambda error: self.faults.append(f"error: {error}"))

    def open(self, content, width, height):
        # Chromium reuses a script that it compiled at the same line of the same file. For Plotly,
        # that is most of the time that a page takes to open.
        before, script, after = content.partition(b"<script>")
        self.file.write_bytes(
            before + b"\n" * (_SCRIPT_LINE - before.count(b"\n")) + script + after
        )
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.emulate_media(media="null")
        self.page.mouse.move(0, 0)
        self.page.goto(self.file.as_uri())
        return settled(self.page)

    def _on_request(self, request):
        if request.url != self.file.as_uri() and not request.url.startswith(("data:", "blob:")):
            self.faults.append(f"request: {request.url}")

    def _on_console(self, message):
        if message.type == "error":
            self.faults.append(f"console: {message.text}")

    def _on_dialog(self, dialog):
        self.faults.append(f"dialog: {dialog.message}")
        dialog.dismiss()


# Playwright allows one instance at a time, and each module has its own copy of this fixture.
@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    """Chromium, and the tab in which one test after another opens its first page."""
    executable = find_chromium()
    if executable is None:
        pytest.skip("needs Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=FLAGS)
        yield chromium, Tab(chromium, tmp_path_factory.mktemp("tab") / "page.html")
        chromium.close()


@pytest.fixture
def open_page(browser, tmp_path):
    """Opens a page, given as bytes or a path. An error, a dialog or a request fails the test."""
    (chromium, shared), tabs = browser, []
    shared.faults.clear()

    def open_page(source, width=1280, height=900, **options):
        own = options or shared in tabs
        tabs.append(
            Tab(chromium, tmp_path / f"page-{len(tabs)}.html", **options) if own else shared
        )
        return tabs[-1].open(
            source if isinstance(source, bytes) else source.read_bytes(), width, height
        )

    yield open_page
    for tab in tabs:
        if tab is not shared:
            tab.page.context.close()
    assert [fault for tab in tabs for fault in tab.faults] == []

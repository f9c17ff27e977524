"""What a planner does on the board, and sees there."""

from tests.browser import settled

# The first compile of a busy machine takes minutes.
SEARCH_MS = 280_000


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    return settled(page)


def go(page, screen):
    page.locator("#screens").get_by_text(screen).click()
    return settled(page)


def submit(page, **fields):
    """Fills in the open form, by the fields' labels, and waits until it is taken."""
    form = page.locator("dialog")
    for label, value in fields.items():
        field = form.get_by_label(label).first
        is_menu = field.evaluate("(field) => field.tagName") == "SELECT"
        (field.select_option if is_menu else field.fill)(value)
    form.locator("button.primary").click()
    assert settled(page).locator("dialog .refusal:visible").all_inner_texts() == []
    form.wait_for(state="detached")
    return page


def searched(page):
    """The page, once the search on show has ended well."""
    settled(page).wait_for_selector("#search", state="hidden", timeout=SEARCH_MS)
    assert page.locator("#search-failed:visible").all_inner_texts() == []
    return settled(page)


def drop(page, name, text):
    files = page.evaluate_handle(
        """([name, text]) => {
            const dropped = new DataTransfer();
            dropped.items.add(new File([text], name));
            return dropped;
        }""",
        [name, text],
    )
    page.dispatch_event("main", "dragover", {"dataTransfer": files})
    page.locator("#drop p").first.dispatch_event("drop", {"dataTransfer": files})
    return settled(page)


def tiles(page, within):
    found = settled(page).locator(f"{within} .tile").all_inner_texts()
    return dict(text.split("\n") for text in found)


def rows(page, within):
    read = "(rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent))"
    return settled(page).locator(f"{within} tbody tr").evaluate_all(read)


def message(page):
    return settled(page).inner_text("#message")


def find(page, text):
    page.fill("#find", text)
    page.press("#find", "Enter")
    return settled(page)


def operation(board, job, step, ref="main"):
    """The step as the library has timed it."""
    return next(one for one in board.plan(ref).schedule.operations if one[:2] == (job, step))

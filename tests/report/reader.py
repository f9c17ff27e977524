"""What a reader does on a page, and sees there."""

import csv
import json
import re

import numpy as np

from tests.browser import settled


def trace(page, chart, name):
    find = "([chart, name]) => window[chart].data.find((trace) => trace.name === name)"
    return settled(page).evaluate(find, [chart, name])


def click_point(page, values):
    """Clicks with the mouse where the front's chart draws these values."""
    page.locator("#front").scroll_into_view_if_needed()
    area = page.locator("#front .nsewdrag").bounding_box()
    ranges = page.evaluate("['xaxis', 'yaxis'].map((axis) => window.front.layout[axis].range)")
    x, y = (
        (value - low) / (high - low) for value, (low, high) in zip(values, ranges, strict=False)
    )
    place = area["x"] + x * area["width"], area["y"] + (1 - y) * area["height"]
    page.mouse.move(*place)
    page.locator("#front .hovertext").wait_for()
    page.mouse.click(*place)
    settled(page)


def chosen_point(page):
    return int(page.inner_text("#position").split()[1].replace(",", "")) - 1


def download(page, button):
    with settled(page).expect_download() as started:
        page.click(button)
    return started.value.path()


def downloaded(page):
    with download(page, "#download").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def _geometry(page):
    """The chart's span, the pixels at which it begins and ends, and the height of a row."""
    span = json.loads(settled(page).get_attribute("#gantt", "data-span"))
    names = page.locator("#gantt .machines .machine")
    left = float(names.first.get_attribute("x")) + 8
    area = page.locator("#gantt .machines").bounding_box()
    right = area["width"] - (78 if area["width"] >= 600 else 44)
    return span, (left, right), area["height"] / names.count()


def place_of(page, machine, time):
    """Where on the screen the Gantt chart has a machine at a time."""
    page.locator("#gantt").scroll_into_view_if_needed()
    span, pixels, height = _geometry(page)
    area = page.locator("#gantt .machines").bounding_box()
    return area["x"] + np.interp(time, span, pixels), area["y"] + (machine + 0.5) * height


def shown_boxes(page, selector):
    """The (machine, from, to) of each rectangle that these paths of the Gantt chart draw."""
    span, pixels, height = _geometry(page)
    read = "(paths) => paths.map((path) => path.getAttribute('d')).join('')"
    drawn = re.findall(
        r"M(\S+) ([\d.]+)h([\d.]+)", page.locator(f"#gantt {selector}").evaluate_all(read)
    )
    return sorted(
        (int(y // height), *np.interp([x, x + width], pixels, span))
        for x, y, width in np.array(drawn, float).reshape(-1, 3)
    )


def assert_chart_shows(page, schedule):
    """To a pixel, bars cover the operations, marks the late ones, and hatching the changeovers."""
    span, pixels, _ = _geometry(page)
    operations, scale = schedule.operations, schedule.operations.workshop.time_scale
    pixel, working = np.diff(span)[0] / np.diff(pixels)[0], operations.work > 0
    steps = np.column_stack([operations.machine, operations.start / scale, operations.end / scale])
    changeovers = np.column_stack(
        [operations.machine, operations.changeover_start / scale, operations.changeover_end / scale]
    )
    shown = working if operations.workshop.one_order else slice(None)
    late = schedule.late_by[operations.job] > 0
    for selector, expected in (
        (".bars [fill]", steps[shown]),
        (".late-marks", steps[shown][late[shown]]),
        (".changeovers", changeovers[operations.changeover > 0]),
    ):
        drawn = np.reshape(shown_boxes(page, selector), (-1, 3))
        expected = expected[(expected[:, 2] >= span[0]) & (expected[:, 1] <= span[1])]
        expected[:, 1:] = np.clip(expected[:, 1:], *span)
        apart = abs(drawn[:, np.newaxis] - expected) / [0.5, 1.5 * pixel, 1.5 * pixel]
        same = (apart < 1).all(axis=2)
        assert same.any(axis=1).all(), f"{selector} shows what is not there"
        is_wide = expected[:, 2] - expected[:, 1] > 2 * pixel
        assert same.any(axis=0)[is_wide].all(), f"{selector} lacks something"

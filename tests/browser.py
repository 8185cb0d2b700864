"""Opening result pages in headless Chromium."""

import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from tiers import skip_if_quick

PHONE, LAPTOP = {"width": 390, "height": 800}, {"width": 1200, "height": 900}


@contextmanager
def chromium():
    skip_if_quick()
    if not (program := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield browser
        browser.close()


class Reader:
    """Someone at a page, offline. `faults` has every console message, dialog and request."""

    def __init__(self, browser, page, viewport=LAPTOP, has_scripts=True):
        self.page, self.faults = page, []
        tab = browser.new_page(viewport=viewport, offline=True, java_script_enabled=has_scripts)
        tab.set_default_timeout(60_000)
        tab.on("console", lambda message: self.faults.append(message.text))
        tab.on("pageerror", lambda error: self.faults.append(str(error)))
        tab.on("dialog", lambda dialog: (self.faults.append(dialog.message), dialog.dismiss()))
        tab.on("request", self._note_request)
        tab.goto(page.as_uri())
        self.tab = tab
        if has_scripts:
            self.wait()

    def _note_request(self, request):
        if request.url != self.page.as_uri() and not request.url.startswith("data:"):
            self.faults.append(request.url)

    def wait(self):
        """Wait until the explorer, if there is one, has drawn."""
        if not self.faults:
            self.tab.wait_for_selector("[aria-busy=true]", state="detached")
        self.tab.evaluate("new Promise(r => requestAnimationFrame(() => requestAnimationFrame(r)))")

    def choose(self, **menus):
        for name, label in menus.items():
            self.tab.select_option(f"select[name={name}]", label=label)
        self.wait()

    def place(self, plot, x):
        """Return where on the screen a time or a frequency is, halfway up its plot."""
        self.tab.locator(f"#{plot}").scroll_into_view_if_needed()
        return self.tab.evaluate(
            """([id, x]) => {
                const holder = document.getElementById(id);
                const {frame, el} = Bokeh.index.roots.find(view => holder.contains(view.el));
                const {left, top} = el.getBoundingClientRect();
                return [left + frame.x_scale.compute(x), top + frame.bbox.vcenter];
            }""",
            [plot, x],
        )

    def read(self, plot, x):
        """Point at a plot. Return the time or frequency that is read, and each trace's µV there."""
        column = ["wave", "spectrum"].index(plot)
        self.tab.mouse.move(*self.place(plot, x))
        at = self.tab.locator("#readout th span").nth(column).inner_text().split()[0]
        return float(at), [float(row[1 + column]) for row in self.cells("#readout")]

    def cells(self, selector):
        rows = self.tab.locator(f"{selector} tbody tr")
        return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(c => c.textContent))")

    def open_table(self, name):
        table = self.tab.locator(f"#table-{name}")
        table.locator("summary").click(position={"x": 5, "y": 10})
        table.locator("th button").first.wait_for()
        return table

    def look_over(self):
        """Open all that is folded. Also return each broken image or link, and sideways overflow."""
        tab, faults = self.tab, self.faults
        tab.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        if not faults:
            tab.wait_for_function("!document.querySelector('.table:not(:has(input))')")
        faults += tab.evaluate("[...document.images].filter(i => !i.naturalWidth).map(i => i.alt)")
        for link in map(urlsplit, set(tab.evaluate("[...document.links].map(a => a.href)"))):
            path = Path(unquote(link.path))
            is_there = link.scheme == "file" and path.is_file()
            if not is_there or (link.fragment and not _has_id(path, link.fragment)):
                faults.append(link.geturl())
        if tab.evaluate("document.documentElement.scrollWidth > innerWidth"):
            faults.append(f"{self.page} is wider than its window")
        return faults


def _has_id(path, name):
    return f'id="{name}"'.encode() in path.read_bytes()


def page_faults(pages):
    """Return what `look_over` finds in these pages on a phone."""
    with chromium() as browser:
        return [fault for page in pages for fault in Reader(browser, page, PHONE).look_over()]

"""Opening result pages in headless Chromium."""

import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest


def page_faults(pages):
    """Return every broken image or link, console error, network request and sideways overflow."""
    if not (chromium := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    faults = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        tab = browser.new_page(viewport={"width": 390, "height": 800}, offline=True)
        tab.on("console", lambda message: faults.append(message.text))
        tab.on("pageerror", lambda error: faults.append(str(error)))
        tab.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
        for page in pages:
            tab.goto(page.as_uri())
            tab.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
            faults += tab.evaluate(
                "[...document.images].filter(i => !i.naturalWidth).map(i => i.alt)"
            )
            for link in map(urlsplit, tab.evaluate("[...document.links].map(a => a.href)")):
                is_there = link.scheme == "file" and Path(unquote(link.path)).is_file()
                if not is_there or (link.fragment and not tab.locator(f"#{link.fragment}").count()):
                    faults.append(link.geturl())
            if tab.evaluate("document.documentElement.scrollWidth > innerWidth"):
                faults.append(f"{page} is wider than a phone")
        browser.close()
    return faults

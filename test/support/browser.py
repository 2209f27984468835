"""A report open in a real headless browser, with no network."""

import contextlib
import math
import os
import shutil
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import sync_playwright

_PROGRAMS = {"chromium": ("chromium", "chromium-browser", "google-chrome"), "firefox": ("firefox-esr", "firefox")}
_FRAME = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


def find_browser(name):
    return os.environ.get(name.upper()) or next(filter(None, map(shutil.which, _PROGRAMS[name])), None)


@contextlib.contextmanager
def launched(name):
    """The system's own browser. Playwright drives a stock Firefox through WebDriver BiDi."""
    options = {"channel": "moz-firefox"} if name == "firefox" else {"args": ["--disable-gpu", "--disable-quic"]}
    with sync_playwright() as playwright:
        browser = getattr(playwright, name).launch(executable_path=find_browser(name), **options)
        with contextlib.closing(browser):
            yield browser


def chromium():
    return launched("chromium")


class Viewer:
    """What a reader can do with the page, and see on it. `trouble` gathers errors, dialogs and requests."""

    def __init__(self, browser, path, fragment="", size=(1440, 900), **options):
        self.trouble = []
        self.page = page = browser.new_page(viewport={"width": size[0], "height": size[1]}, offline=True, **options)
        page.set_default_timeout(120_000)
        page.on("pageerror", lambda error: self.trouble.append(error.stack))
        page.on("console", lambda message: message.type == "error" and self.trouble.append(message.text))
        page.on("dialog", lambda dialog: (self.trouble.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda r: r.url.startswith((path.as_uri(), "blob:", "data:")) or self.trouble.append(r.url))
        page.add_init_script(path=Path(__file__).with_name("browser.js"))
        page.goto(path.as_uri() + fragment)
        page.wait_for_selector('body.ready, #loading:has-text("cannot be shown")')
        self.settle()

    def settle(self):
        self.page.evaluate(_FRAME)

    def text(self, selector):
        self.settle()
        return self.page.text_content(selector)

    def texts(self, selector):
        self.settle()
        return self.page.locator(selector).all_text_contents()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def point_at(self, selector, across, down=0.5):
        box = self.page.locator(selector).bounding_box()
        self.page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"])

    def click_at(self, selector, across, down=0.5):
        self.point_at(selector, across, down)
        self.page.mouse.down()
        self.page.mouse.up()
        self.settle()

    def place(self):
        """What the address says: the run, the time and the window."""
        self.page.wait_for_function("() => Math.abs(parseFloat(location.hash.split('t=')[1]) - shownTime()) < 0.0051")
        return {key: float(value) for key, value in parse_qsl(urlsplit(self.page.url).fragment)}

    def seconds(self):
        """The time in the banner."""
        self.settle()
        return self.page.evaluate("shownTime()")

    def go_to(self, seconds):
        """As the reader does by editing the address."""
        self.page.evaluate(f"location.hash = 't={seconds}'")
        self.page.wait_for_function(f"() => Math.abs(shownTime() - {seconds}) < 0.0051")
        self.settle()

    def legend(self, plot):
        """A plot's values at the cursor."""
        return self.texts(f'.legend[data-plot="{plot}"] .values > *')

    def painted(self, canvas):
        """The texts on a canvas."""
        self.settle()
        return self.page.eval_on_selector(canvas, "canvas => canvas.texts.map(one => one.text)")

    def traces(self):
        """What Plotly has been given to draw."""
        self.settle()
        return self.page.evaluate("document.querySelector('#plots').data")

    def curves(self, plot):
        """The known values of a plot's limits, and then of each of its curves."""
        drawn = (trace["y"] for trace in self.traces() if trace["meta"] == plot)
        return [[y for y in values if y is not None and math.isfinite(y)] for values in drawn]

    def window(self):
        self.settle()
        return self.page.evaluate("document.querySelector('#plots').layout.xaxis.range")

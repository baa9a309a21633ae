"""A saved page in Chromium. No request leaves the browser: each is refused, or answered by a made-up tile."""

import io
import shutil
from contextlib import contextmanager

from PIL import Image

TILE_COLOUR = (250, 230, 200)

_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
# Not the document's own `is_idle`, which stays false when tiles fail.
_DRAWN = """() => {
    const root = window.Bokeh?.documents[0]?.roots()[0]
    return root && Bokeh.index.find_one(root)?.has_finished()
}"""
_PIXEL_OF = """([name, row]) => {
    const layer = Bokeh.documents[0].get_model_by_name(name), data = layer.data_source.data
    const view = Bokeh.index.get_one(Bokeh.documents[0].roots()[0]), box = view.el.getBoundingClientRect()
    const middle = (line) => (line[(line.length - 1) >> 1] + line[line.length >> 1]) / 2
    const [x, y] = data.x ? [data.x[row], data.y[row]] : [middle(data.xs[row]), middle(data.ys[row])]
    return [box.left + view.frame.x_scale.compute(x), box.top + view.frame.y_scale.compute(y)]
}"""


def executable():
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable(), args=_FLAGS)
        yield browser
        browser.close()


class Visit:
    """One opened map, and all that it asked for and complained of."""

    def __init__(self, browser, path, online=False):
        self.requests, self.errors, self._online = [], [], online
        self.page = browser.new_page(viewport={"width": 1200, "height": 700})
        self.page.route(lambda address: not address.startswith("file:"), self._intercept)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.goto(path.as_uri())
        self.page.wait_for_function(_DRAWN, timeout=60_000)

    def _intercept(self, route):
        self.requests.append(route.request.url)
        if not self._online:
            route.abort()
            return
        tile = io.BytesIO()
        Image.new("RGB", (256, 256), TILE_COLOUR).save(tile, "png")
        route.fulfill(
            body=tile.getvalue(), content_type="image/png", headers={"Access-Control-Allow-Origin": "*"}
        )

    def pixel_of(self, layer, row):
        return self.page.evaluate(_PIXEL_OF, [layer, row])

    def hover(self, layer, row):
        """The text of the tooltips over one mark of a layer."""
        self.page.mouse.move(0, 0)
        tips = self.page.locator(".bk-tooltip-content:visible")
        tips.first.wait_for(state="hidden")
        self.page.mouse.move(*self.pixel_of(layer, row))
        tips.first.wait_for()
        return " ".join(" ".join(tips.all_inner_texts()).split())

    def picture(self):
        return Image.open(io.BytesIO(self.page.locator("main").screenshot())).convert("RGB")

import pytest


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("playwright", reason="playwright is not installed")
    from support.browser import chromium, find_chromium

    if not find_chromium():
        pytest.skip("there is no chromium on PATH, nor in $CHROMIUM")
    with chromium() as opened:
        yield opened


@pytest.fixture
def view(browser):
    """Opens reports. None may raise an error, open a dialog or ask the network for anything."""
    from support.browser import Viewer

    viewers = []
    yield lambda *arguments, **options: viewers.append(Viewer(browser, *arguments, **options)) or viewers[-1]
    for viewer in viewers:
        viewer.page.close()
    assert [trouble for viewer in viewers for trouble in viewer.trouble] == []

import pytest
from support.cli import cli
from support.tracks import hesitation, write

from swerve_executive.files.bundled import bundled


@pytest.fixture(scope="module", params=["chromium", "firefox"])
def browser(request):
    pytest.importorskip("playwright", reason="playwright is not installed")
    from playwright.sync_api import Error
    from support.browser import find_browser, launched

    if not find_browser(request.param):
        pytest.skip(f"there is no {request.param} on PATH, nor in ${request.param.upper()}")
    with launched(request.param) as opened:
        try:
            opened.new_context().close()
        except Error as error:
            if "unknown command" not in str(error):
                raise
            pytest.skip("this Playwright is too new for this Firefox; install the one in scripts/requirements.txt")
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


@pytest.fixture(scope="session")
def staged(tmp_path_factory):
    return write(tmp_path_factory.mktemp("staged"), hesitation)


@pytest.fixture(scope="session")
def reported(tmp_path_factory):
    """The report of a bundled scenario, such as `faults/silence`. Each is made once."""
    folder = tmp_path_factory.mktemp("scenarios")

    def report(name, plant="ideal"):
        path = folder / f"{name.replace('/', '_')}_{plant}.html"
        if not path.exists():
            cli("run", bundled("scenarios") / f"{name}.yaml", "--plant", plant, "--report", path)
        return path

    return report

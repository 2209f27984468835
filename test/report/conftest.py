import pytest
from support.cli import cli
from support.tracks import hesitation, write

from swerve_executive.files.bundled import bundled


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

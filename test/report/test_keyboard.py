"""All of the page can be worked by keys, and the browser's own keys stay the browser's."""

FOCUSED = """() => {
    const one = document.activeElement;
    return one.closest("th")?.dataset.sort ?? (one.matches("tr") ? "row" : one.id || one.className || one.localName);
}"""
TAKEN = """([key, ctrlKey]) => !document.activeElement.dispatchEvent(
    new KeyboardEvent("keydown", {key, ctrlKey, bubbles: true, cancelable: true}))"""


def tab_to(viewer, wanted):
    for _ in range(60):
        viewer.page.keyboard.press("Tab")
        if viewer.page.evaluate(FOCUSED) == wanted:
            return
    raise AssertionError(f"Tab never reaches {wanted}")


def test_tab_reaches_the_legends_the_headers_and_the_lists_and_leaves_them(view, reported):
    viewer = view(reported("faults/jammed_module"))
    tab_to(viewer, "fold")
    viewer.press("Enter")
    assert "linear" not in {trace["meta"] for trace in viewer.traces()}
    tab_to(viewer, "peak")
    tab_to(viewer, "cell curve")
    viewer.press(" ")
    assert (viewer.texts('[aria-pressed="true"]'), viewer.text("#play")) == (["front_left"], "Play")
    tab_to(viewer, "seconds")
    viewer.press("Enter")
    assert viewer.page.get_attribute('th[data-sort="seconds"]', "aria-sort") == "descending"

    tab_to(viewer, "row")
    browsers = [["Tab", False], ["f", True], ["c", True], ["F5", False], ["p", True], ["+", True], ["0", True]]
    assert [key for key in browsers if viewer.page.evaluate(TAKEN, key)] == []
    for row in viewer.texts("#transitions tbody tr")[1:]:
        viewer.press("ArrowDown")
        assert viewer.texts("#transitions .current:focus") == [row]

    tab_to(viewer, "event")
    viewer.press("ArrowDown", "ArrowDown")
    assert (viewer.texts(".event:focus"), viewer.seconds()) == (["3.00 s reset"], 3.0)


def test_shortcuts_work_after_a_click_on_anything(view, staged):
    viewer = view(staged)
    for part in ("summary", "#parameters td", "#zoom-in", ".fold", "#transitions tbody td", "th button"):
        viewer.page.click(part)
        viewer.press("Home", "ArrowRight")
        assert viewer.seconds() == 0.01, part
        viewer.press(" ")
        assert viewer.text("#play") == "Pause", part
        viewer.press(" ", "n")
        assert viewer.text("#phase") == "align", part
        if part == "#parameters td":
            viewer.press("Escape")


def test_the_list_of_speeds_keeps_its_focus_and_its_keys(view, staged):
    viewer = view(staged)
    tab_to(viewer, "speed")
    viewer.press("ArrowDown", "ArrowDown")
    assert (viewer.page.input_value("#speed"), viewer.page.evaluate(FOCUSED)) == ("16", "speed")


def test_tab_never_reaches_a_control_under_a_popup(view, staged):
    viewer = view(staged, size=(1280, 720))
    viewer.page.click("summary")
    for _ in range(12):
        viewer.press("Tab")
        assert viewer.page.evaluate("[...document.querySelectorAll('[open]')].every(d => d.matches(':focus-within'))")
    assert not viewer.page.is_visible("#parameters")


def test_the_page_lists_its_keys(view, staged):
    viewer = view(staged)
    viewer.press("?")
    assert viewer.page.is_visible("#keys") and {"Space", "N", "G", "Esc"} <= set(viewer.texts("#keys td"))
    viewer.press("Escape")
    assert not viewer.page.is_visible("#keys")

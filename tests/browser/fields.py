"""Filling in the app's fields."""


def fill(tab, label, value):
    # While the script runs, a field may stand beside the one that it replaces.
    tab.settle()
    field = tab.page.get_by_label(label, exact=True)
    field.fill(str(value))
    field.press("Enter")
    tab.settle()


def give_file(tab, name, content, number=0):
    """Put a file into the page's nth uploader, and wait until it has arrived."""
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    tab.settle()
    with tab.page.expect_response("**/upload_file/**"):
        uploader = tab.page.get_by_test_id("stFileUploader").nth(number)
        uploader.locator("input[type=file]").first.set_input_files(file)
    tab.settle()


def click_switch(tab, node):
    tab.page.get_by_role("switch", name=f"node {node}").click()


def download(tab, button):
    tab.button(button).wait_for()
    tab.settle()
    with tab.page.expect_download() as started:
        tab.press(button)
    return started.value.path().read_bytes()

from streamlit.testing.v1 import AppTest

from qubosa.network.download import PRESETS, download_area


def presets():
    from qubosa.ui.area.sources import show_presets
    from qubosa.ui.links import visit_from_link

    show_presets(visit_from_link({"area": "helsinki-blocks"}))


def test_offline_a_stored_download_opens_and_no_other_can_be_asked_for(mock, monkeypatch):
    download_area(PRESETS[0].request())
    monkeypatch.setenv("QUBOSA_OFFLINE", "1")
    page = AppTest.from_function(presets, default_timeout=600).run()
    opening = [button.key for button in page.button if button.label == "Open"]
    downloads = [button.disabled for button in page.button if button.label == "Download"]
    assert opening[-1] == "preset_queretaro"
    assert downloads == [True] * (len(PRESETS) - 1)

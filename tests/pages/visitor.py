"""Drives the dashboard without a browser, with the same verbs as `tests.browser.driver`."""

import io
import json
from pathlib import Path
from unittest import mock

import pandas as pd
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.runtime.state.common import TESTING_KEY, user_key_from_element_id
from streamlit.testing.v1 import AppTest
from streamlit.testing.v1.element_tree import Block, Widget

from railrisk.core.languages import ENGLISH, speaking
from railrisk.dashboard import language
from railrisk.dashboard.navigation import PAGES, page_path
from railrisk.dashboard.number_reading import Limits, number_text
from tests.pages.reading import label_of, map_layers, plain, text_of
from tests.small_example import small_study
from tests.support import ROOT

_FOLDS = ("expander", "status", "popover")


def visit(page="overview", study=None, **query):
    """`visit("personnel", segment="L05-S009")`, on the small example unless a study is given."""
    return Visitor(page, study or small_study(), query)


class Visitor:
    """`test` is Streamlit's AppTest. Each action runs the page and fails on an exception.

    What lies in a closed fold or another tab can be neither read nor used.
    """

    def __init__(self, page, study, query):
        self.test = AppTest.from_file(ROOT / "app.py", default_timeout=120)
        # Otherwise each AppTest searches all installed packages for components.
        self.test._bidi_component_manager = BidiComponentManager()
        self.test.session_state["study"] = self.test.session_state["saved_study"] = study
        if "segment" in query:
            self.test.session_state["segment"] = query["segment"]
        self.test.query_params.update(query)
        self._storage = MemoryMediaFileStorage("/media")
        self._media = MediaFileManager(self._storage)
        # Folds and tabs without a key are opened by the browser alone.
        self._unfolded, self._tab = set(), None
        self.test.switch_page(page_path(page))
        self.run()

    @property
    def study(self):
        return self.test.session_state["study"]

    @property
    def language(self):
        state = self.test.session_state
        if "language" not in state:
            return ENGLISH
        return language.language_of(state["language"])

    def run(self):
        # AppTest would drop the downloads with the run.
        kept = mock.patch(
            "streamlit.testing.v1.app_test.MediaFileManager", return_value=self._media
        )
        # It also calls each `format_func` on this thread.
        with kept, speaking(self.language):
            self.test.run()
        assert not self.test.exception, [(e.message, e.stack_trace) for e in self.test.exception]
        return self

    def go_to(self, menu_title):
        (page,) = (page for page, title in PAGES.items() if title == menu_title)
        self.test.switch_page(page_path(page))
        return self.run()

    def text(self):
        """Of the page's body and an open dialog."""
        return self._text(self._dialogs(), self.test.main)

    def sidebar_text(self):
        return self._text(self.test.sidebar)

    def charts(self):
        """The plotly figures, as dictionaries."""
        shown = [node for node in self._visible() if node.type == "bidi_component"]
        data = [json.loads(node.proto.json) for node in shown]
        return [json.loads(one["figure"]) for one in data if "figure" in one]

    def maps(self):
        """For each, the rows of its layers by their names."""
        return [layers for node in self._visible() if (layers := map_layers(node))]

    def elements(self):
        """All of them, also in closed folds and other tabs."""
        return list(self.test._tree)

    def unfold(self):
        """Opens every fold whose content the server holds back."""
        keys = [_key(node) for node in self.elements() if node.type in _FOLDS]
        for key in filter(None, keys):
            self.test.session_state[key] = True
        return self.run()

    def tabs(self):
        """The labels of those whose content the server holds back."""
        rows = [node for node in self.elements() if node.type == "tab_container" and _key(node)]
        return [label for row in rows for label in _tabs(row)]

    def tables(self):
        """The frames given to `st.dataframe`."""
        return [node.value for node in self._visible() if node.type == "dataframe"]

    def widget(self, label, *types, nth=0):
        """AppTest's widget with this label. After changing it by hand, call `run`."""
        widgets = [node for node in self._visible() if isinstance(node, Widget)]
        offered = [node for node in widgets if not types or node.type in types]
        found = [node for node in offered if label_of(node) == label]
        assert found, f"no {label!r} among {[label_of(node) for node in offered]}"
        return found[nth]

    def click(self, text, nth=0):
        """A button, tab, fold, toggle or option with this exact text."""
        found = [node for node in self._visible() if text in _click_targets(node)]
        assert found, f"no {text!r} among {[t for n in self._visible() for t in _click_targets(n)]}"
        node = found[nth]
        if node.type in _FOLDS:
            if key := _key(node):
                self.test.session_state[key] = not self._is_open(node)
            else:
                self._unfolded ^= {text}
        elif node.type == "tab_container":
            if key := _key(node):
                self.test.session_state[key] = _tabs(node)[text].label
            else:
                self._tab = text
        elif node.type in ("radio", "button_group"):
            _select(node, text)
        elif node.type in ("toggle", "checkbox"):
            node.set_value(not node.value)
        else:
            node.click()
        return self.run()

    def choose(self, label, option):
        _select(self.widget(label, "selectbox", "multiselect", "radio", "button_group"), option)
        return self._run_unless_in_form(label)

    def fill(self, label, value):
        """A field, or a slider."""
        kinds = ("text_input", "text_area", "slider", "select_slider")
        widget = self.widget(label, *kinds)
        if widget.type == "text_input" and not isinstance(value, str):
            value = number_text(value, Limits())
        widget.set_value(value)
        return self._run_unless_in_form(label)

    def move_slider(self, label, steps):
        slider = self.widget(label, "slider", "select_slider")
        if slider.type == "slider":
            moved = min(max(slider.value + steps * slider.step, slider.min), slider.max)
            return self.fill(label, type(slider.value)(round(moved, 10)))
        index = slider.options.index(slider.format_func(slider.value)) + steps
        _select(slider, plain(slider.options[min(max(index, 0), len(slider.options) - 1)]))
        return self._run_unless_in_form(label)

    def upload(self, label, path):
        file = (Path(path).name, Path(path).read_bytes(), "application/octet-stream")
        self.widget(label, "file_uploader").set_value(file)
        return self._run_unless_in_form(label)

    def download(self, label):
        """The file's bytes. The button is not clicked, so its callback does not run."""
        button = self.widget(label, "download_button").proto
        assert not button.disabled
        url = button.url or self._media.execute_deferred(button.deferred_file_id)
        return self._storage.get_file(url.rpartition("/")[2]).content

    def download_table(self, label):
        """A CSV download, which is written for Swiss Excel."""
        return pd.read_csv(io.BytesIO(self.download(label)), sep=";", encoding="utf-8-sig")

    def _run_unless_in_form(self, label):
        return self if self.widget(label).form_id else self.run()

    def _dialogs(self):
        return self.test._tree[2]

    def _text(self, *blocks):
        return "\n".join(filter(None, map(text_of, self._visible(*blocks))))

    def _visible(self, *blocks):
        for node in blocks or (self._dialogs(), self.test.main, self.test.sidebar):
            yield node
            if isinstance(node, Block) and self._is_open(node):
                children = [node.children[index] for index in sorted(node.children)]
                if node.type == "tab_container":
                    first = children[node.proto.tab_container.default_tab_index]
                    children = [first if _key(node) else _tabs(node).get(self._tab, first)]
                for child in children:
                    yield from self._visible(child)

    def _is_open(self, block):
        if block.type not in _FOLDS:
            return True
        if key := _key(block):
            return self.test.session_state[key]
        return getattr(block.proto, "expanded", False) != (label_of(block) in self._unfolded)


def _key(block):
    """Of a fold or a row of tabs whose state the server holds."""
    proto = (
        block.proto if block.type in ("expander", "status") else getattr(block.proto, block.type)
    )
    return user_key_from_element_id(proto.id) if proto.id else None


def _tabs(container):
    return {label_of(tab): tab for tab in container.children.values()}


def _click_targets(node):
    if node.type == "tab_container":
        return list(_tabs(node))
    if node.type in ("radio", "button_group"):
        return [plain(option) for option in node.options]
    clickable = (*_FOLDS, "button", "download_button", "toggle", "checkbox")
    return [label_of(node)] if node.type in clickable else []


def _select(widget, text):
    """By the option's text. AppTest knows only the texts, and sends them through `format_func`."""
    options = {plain(option): option for option in widget.options}
    assert text in options, f"no {text!r} among {list(options)}"
    shown, format_func = _Shown(options[text]), widget.format_func
    formats = widget.root.session_state[TESTING_KEY]
    formats[widget.id] = lambda value: value if isinstance(value, _Shown) else format_func(value)
    if isinstance(widget.value, list):
        widget.set_value([*widget.value, shown])
    else:
        widget.set_value(shown)


class _Shown(str):
    """An option's text, as opposed to its value."""

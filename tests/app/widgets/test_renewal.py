import streamlit as st

from vlmc_app.widgets.widget_keys import renew, renew_all, widget_key


def test_a_key_lasts_until_it_is_renewed_and_never_comes_back(monkeypatch):
    monkeypatch.setattr(st, "session_state", {})
    keys = [widget_key("box", 1)]
    renew("another")
    assert widget_key("box", 1) == keys[0]
    keys += [widget_key("box", 2), widget_key("box", 1)]
    renew("box")
    keys.append(widget_key("box", 1))
    renew_all()
    keys.append(widget_key("box", 1))
    assert len(set(keys)) == 5

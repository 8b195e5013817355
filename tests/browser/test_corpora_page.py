import re

from playwright.sync_api import expect

from tests.browser.driving import (
    add_chip,
    chips,
    choose,
    click,
    finding,
    go_to,
    menu_open,
    open_tab,
    settle,
    unfold,
    upload,
    visit,
)
from tests.core.corpus import made_files as made
from vlmc_core.corpus.alphabet import STRESS_MARKS


def file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": made.as_bytes(content)}


def enter(page, label, text, key="Enter"):
    box = page.get_by_role("textbox", name=label, exact=True)
    box.fill(text)
    box.press(key)
    settle(page)


def expect_symbols(page, symbols, marks=STRESS_MARKS):
    shown = [marks.get(symbol, symbol) for symbol in symbols.split()]
    expect(page.locator(".vlmc-preview > span > span > span:last-child")).to_have_text(shown)


def make_field(page, name, pattern=None):
    """From the documents' names. Gives what the menu said of its values."""
    open_tab(page, "Documents")
    with menu_open(page, "Fields") as menu:
        unfold(page, "Make a field from the file names")
        if pattern:
            choose(page, "Which part", "My own pattern")
            enter(page, "Pattern", pattern)
        said = menu.get_by_text("This gives").inner_text()
        enter(page, "Name the new field, and press Enter", name)
    return said


def expect_compared(page, field, *names):
    click(page, f"Compare by {field}")
    expect(page).to_have_title(re.compile("^Compare"))
    for name in names:
        expect(chips(page, "Groups")).to_contain_text(name)
    expect(page.get_by_role("button", name=re.compile("^Context ")).first).to_be_visible()
    settle(page)


def test_bosque_gets_a_field_and_is_compared_by_part_of_speech_and_by_rhythm(page, shared):
    visit(page, "/corpora")
    upload(page, shared / "formats" / "portuguese-bosque-test.conllu")
    expect(finding(page)).to_contain_text("by part of speech, has 27,604 tags of 16 kinds, in 242 documents")
    assert "2 values: CF and CP" in make_field(page, "variety")
    expect_compared(page, "variety", "CF", "CP")
    expect(page.get_by_role("button", name="Context DET", exact=True).first).to_be_attached()

    go_to(page, "Corpora")
    choose(page, "Level", "Rhythm")
    expect(finding(page)).to_contain_text(re.compile("by rhythm, .* 5 kinds, .* Stress was guessed"))
    expect_compared(page, "variety", "CF", "CP")
    expect(page.get_by_role("button", name="Context |/", exact=True).first).to_be_attached()
    expect(page.get_by_role("button", name="Context DET", exact=True)).to_have_count(0)


def test_a_pasted_sentence_is_corrected_and_given_classes(page):
    visit(page, "/corpora")
    click(page, "Paste")
    page.get_by_label("Text or symbols").fill("O menino já comeu o doce.")
    page.get_by_role("button", name="Add", exact=True).click()
    expect_symbols(page, "2 0 1 0 3 2 1 2 1 0 4")
    click(page, "Correct the stress", "tab")
    enter(page, "Correct a word", "ME-NI-no")
    expect(page.get_by_test_id("stAlert")).to_contain_text("ME-NI-no")
    enter(page, "Correct a word", "ME-ni-no")
    expect_symbols(page, "2 1 0 0 3 2 1 2 1 0 4")
    enter(page, "Function words", "o já", "Control+Enter")
    expect_symbols(page, "2 1 0 0 2 0 1 2 1 0 4")
    click(page, "Combine symbols", "tab")
    enter(page, "Classes, typed or pasted", "0 = w\n2 = w\n1 = <s>\n4 =", "Control+Enter")
    expect_symbols(page, "w <s> w w w w <s> w <s> w")
    page.reload()
    expect_symbols(page, "w <s> w w w w <s> w <s> w")


def test_a_guessed_encoding_is_named_and_another_can_be_chosen(page):
    visit(page, "/corpora")
    upload(page, [file("turkish.txt", "Çocuk tatlıyı yedi, kardeşi değil.".encode("cp1254"))])
    guess = page.get_by_test_id("stAlert").filter(has_text="turkish.txt was read as windows-1254")
    expect(guess).to_be_visible()
    click(page, "Change")
    choose(page, "Character encoding", "windows-1252")
    expect(page.locator(".vlmc-preview")).to_contain_text("ð")
    expect(guess).to_have_count(0)


def test_files_are_skipped_read_again_renamed_removed_given_a_field_and_merged(page):
    visit(page, "/corpora")
    upload(page, [file(f"*{number}*.txt", bytes(range(99)) if number == 17 else "01 10") for number in range(50)])
    expect(finding(page)).to_contain_text("98 symbols of 2 kinds, in 49 documents")
    expect(page.get_by_test_id("stAlert")).to_contain_text("Skipped *17*.txt: this is not a text file")
    click(page, "Change")
    choose(page, "Symbols are divided by", "one character each")
    expect_symbols(page, "0 1 1 0", marks={})
    page.keyboard.press("Escape")
    settle(page)

    upload(page, [file("talk.TextGrid", made.TEXTGRID), file("cut.xml", "<a>")])
    expect_symbols(page, "s əʊ g əʊ")
    expect(page.get_by_test_id("stAlert").first).to_contain_text("Skipped cut.xml, line 1: this is not valid XML")
    choose(page, "Tier", "words")
    expect_symbols(page, "so go")
    click(page, "Rename, merge, remove", "tab")
    enter(page, "Name", ":red[$x$]")
    expect(finding(page)).to_contain_text(":red[$x$], by tier labels")
    page.get_by_test_id("stPopoverButton").filter(has_text="Remove").click()
    click(page, re.compile(r"^Remove .*red\[\$x\$\]"))
    expect(finding(page)).to_contain_text("50 files has 196 symbols")

    assert "2 values: 1 and 2" in make_field(page, "tens", "([12])\\d")
    upload(page, [file("more.txt", "0110")])
    expect(finding(page)).to_contain_text("more has 4 symbols")
    click(page, "Rename, merge, remove", "tab")
    add_chip(page, "Merge it with", "50 files")
    page.get_by_role("button", name="Merge", exact=True).click()
    expect(finding(page)).to_contain_text("more has 200 symbols of 2 kinds, in 50 documents")
    expect(page.locator(".st-key-corpora-list").get_by_role("radio")).to_have_count(1)

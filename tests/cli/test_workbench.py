"""`horngram serve`, over HTTP and in a browser."""

import http.client
import json
import os
import shutil
import subprocess
import sys
from urllib.parse import urlsplit
from urllib.request import urlopen

import pytest
from selenium import webdriver
from selenium.common import WebDriverException
from selenium.webdriver import Keys
from selenium.webdriver.support.ui import Select, WebDriverWait


@pytest.fixture(scope="module")
def address():
    command = [sys.executable, "-m", "horngram", "serve", "--port", "0", "--timeout", "6"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield server.stdout.readline().strip()
        server.terminate()


def post(address, path, fields, **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=60)
    connection.request(
        "POST", path, json.dumps(fields), {"Content-Type": "application/json"} | headers
    )
    response = connection.getresponse()
    body = response.read()
    connection.close()
    return json.loads(body) if response.status == 200 else response.status


def test_only_its_own_page_is_served(address):
    fields = {"grammar": "copy.rcg"}
    assert address.startswith("http://127.0.0.1:")
    assert "accepted" in post(address, "/parse", fields)["headline"]
    assert post(address, "/parse", fields, Origin="http://other.example") == 403
    assert post(address, "/parse", fields, Host="other.example") == 403
    assert post(address, "/parse", fields, **{"Content-Type": "text/plain"}) == 403
    assert post(address, "/query", fields) == 404
    assert post(address, "/parse", fields | {"text": 1}) == 400


def test_no_other_file_is_read(address, write):
    assert post(address, "/open", {"grammar": str(write("own.rcg", "S(a) -> ε."))}) == 400
    answer = post(address, "/parse", {"grammar": "copy.rcg", "text": "S\tA\tB\t01\t1\n"})
    assert "error" in answer
    own = {"own": True, "text": "S(a).", "sentence": "a"}
    assert "accepted" in post(address, "/parse", own | {"grammar": "new.rcg"})["headline"]
    assert post(address, "/parse", own | {"grammar": "../new.rcg"}) == 400


def test_no_prolog_code_is_run(address):
    fields = {"grammar": "new.rcg", "own": True, "text": "S(X) -> { true }.", "sentence": "a"}
    assert "Prolog code" in post(address, "/parse", fields | {"allow_prolog": True})["error"]


@pytest.mark.parametrize(
    "field", [{"kept": [["S", [[0]]]]}, {"kept": 1}, {"longest": -1}, {"semantics": "\ud800"}]
)
def test_a_malformed_field_is_refused(address, field):
    assert post(address, "/parse", {"grammar": "copy.rcg"} | field) == 400


def test_each_new_grammar_parses_its_sentence(address):
    with urlopen(address + "starters.json") as response:
        starters = json.load(response)
    for kind, starter in starters.items():
        answer = post(address, "/parse", starter | {"grammar": f"new.{kind}", "own": True})
        assert answer.get("status") == "accepted", answer


def test_a_request_that_takes_too_long_is_ended(address):
    slow = {
        "grammar": "copy.rcg",
        "text": "S(X Y) -> S(X) S(Y).\nS(a) -> ε.",
        "sentence": "a " * 3000,
    }
    assert "--timeout" in post(address, "/parse", slow)["error"]
    assert "accepted" in post(address, "/parse", slow | {"sentence": "a a"})["headline"]


class Page:
    def __init__(self, driver):
        self.driver = driver

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def until(self, condition):
        WebDriverWait(self.driver, 30, 0.1, [WebDriverException]).until(lambda _: condition())

    def shows(self, selector, text):
        self.until(lambda: text in self.find(selector).get_attribute("textContent"))

    def fill(self, selector, text):
        self.find(selector).clear()
        self.find(selector).send_keys(text)

    def choose(self, name, accepted):
        Select(self.find("#grammar")).select_by_visible_text(name)
        self.shows("#headline", accepted)

    def view(self, action, selector, text):
        self.find(f"[data-action={action}]").click()
        self.shows(selector, text)


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromedriver"):
        pytest.skip("Chromium is not installed")
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    flags = "headless disable-gpu disable-quic disable-background-networking disable-dev-shm-usage"
    for flag in [*flags.split(), "window-size=1400,950"] + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


@pytest.fixture
def page(address, browser):
    browser.get(address)
    own = Page(browser)
    own.shows("#headline", "accepted")
    yield own
    browser.execute_script("localStorage.clear(); sessionStorage.clear()")
    assert browser.get_log("browser") == []


def test_a_grammar_writers_round(page):
    page.fill("#sentence", "Kim sees the man with a telescope")
    page.shows("#headline", "2 parses")
    page.shows("#output", "probability")
    first = page.find("#pictures svg").get_attribute("outerHTML")
    page.find("#next").click()
    page.shows("#output", "differs from parse 1")
    assert page.find("#pictures svg").get_attribute("outerHTML") != first
    assert not page.find("#next").is_enabled()
    page.fill("#sentence", "<i>Kim\n")
    page.shows("#headline", 'unknown word "<i>Kim"')
    page.fill("#sentence", "The men sleep.\n")
    page.shows("#headline", "try --tokenize")
    page.find("#tokenize").click()
    page.shows("#headline", "the men sleep: accepted")
    page.choose("copy.rcg", "a a: accepted")
    page.view("suite", "#headline", "0 failed")
    page.view("prolog", "#output", ":- table")
    page.view("asp", "#output", ":- ")
    page.fill("#text", "S(a) -> eps.\nS(b -> eps.")
    page.shows("#error", "copy.rcg:2:")
    assert page.find("mark.error").get_attribute("textContent") == "S(b -> eps."
    assert page.find("#gutter").text.split() == ["1", "2"]
    page.fill("#text", "S(X) -> Np(X).\nNP(a).")
    page.shows("#marks .remark", 'did you mean "NP"')


def test_next_words_and_the_chart_from_the_keyboard(page):
    page.fill("#sentence", "the men sl")
    page.until(lambda: page.find("#following").text == "sleep")
    page.shows("#chart", "what was built")
    page.find("#following button").send_keys(Keys.ENTER)
    page.shows("#headline", "the men sleep: accepted")
    page.fill("#sentence", "Kim sees the man with a telescope with a man")
    page.shows("#headline", "5 parses")
    page.find('[aria-label^="NP over the man with a telescope,"]').send_keys(Keys.ENTER)
    page.shows("#headline", "2 kept")
    page.driver.switch_to.active_element.send_keys(Keys.ENTER)
    page.until(lambda: page.find("#headline").text.endswith("5 parses"))


def test_generating_translating_and_realizing(page):
    page.choose("montague.acg", "every dog")
    page.fill("#sentence", "John sleeps")
    page.shows("#output", "sem: sleep john")
    page.view("translate", "#output", "tree: S John (Iv sleeps)")
    page.view("generate", "#results", "a hound sleeps")
    page.choose("chase.tag", "Rex")
    page.shows("#output", "semantics: chase(")
    page.view("trees", "#pictures", "NP↓")
    page.view("realize", "#headline", "sentences")
    page.fill("#semantics", "chase(e, a, b) rex(a) cats(b)")
    page.shows("#results", "the cats are chased by Rex")


def test_new_open_save_and_reload(page, write, tmp_path):
    page.find("#new").click()
    Select(page.find("#kind")).select_by_value("tag")
    page.find("#create").click()
    page.shows("#headline", "she often sleeps: accepted")
    page.find("#text").send_keys("tree he = (NP he).")
    page.fill("#sentence", "he sleeps")
    page.driver.refresh()
    page.shows("#headline", "he sleeps: accepted")
    behaviour = {"behavior": "allow", "downloadPath": str(tmp_path)}
    page.driver.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
    page.find("#pictures button").click()
    page.until(
        lambda: (
            (tmp_path / "parse.svg").exists() and "sleeps" in (tmp_path / "parse.svg").read_text()
        )
    )
    page.find("#file").send_keys(str(write("english.rcg", "S(café).".encode("latin-1"))))
    page.shows("#output", "context-free")
    assert page.find("#grammar").get_attribute("value") == "english-2.rcg"
    assert page.find("#text").get_attribute("value") == "S(café)."


def test_labels_and_dark_mode(page):
    controls = page.driver.find_elements("css selector", "button, input, select, textarea")
    assert all(own.accessible_name for own in controls if own.is_displayed())
    light = page.find("body").value_of_css_property("background-color")
    features = [{"name": "prefers-color-scheme", "value": "dark"}]
    page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
    assert page.find("body").value_of_css_property("background-color") != light

"""`horngram serve`, over HTTP and in a browser."""

import http.client
import json
import os
import shutil
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from selenium import webdriver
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


def test_a_request_that_takes_too_long_is_ended(address):
    slow = {
        "grammar": "copy.rcg",
        "text": "S(X Y) -> S(X) S(Y).\nS(a) -> ε.",
        "sentence": "a " * 3000,
    }
    assert "--timeout" in post(address, "/parse", slow)["error"]
    assert "accepted" in post(address, "/parse", slow | {"sentence": "a a"})["headline"]


@pytest.fixture
def browser():
    if not shutil.which("chromedriver"):
        pytest.skip("Chromium is not installed")
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    flags = "headless disable-gpu disable-quic disable-background-networking disable-dev-shm-usage"
    for flag in flags.split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


def test_a_grammar_writers_round(address, browser):
    def find(selector):
        return browser.find_element("css selector", selector)

    def shows(selector, text):
        WebDriverWait(browser, 30).until(
            lambda _: text in find(selector).get_attribute("textContent")
        )

    def fill(selector, text):
        find(selector).clear()
        find(selector).send_keys(text)

    browser.get(address)
    shows("#headline", "accepted")
    fill("#sentence", "Kim sees the man with a telescope\n")
    shows("#headline", "2 parses")
    first = find("#pictures svg").get_attribute("outerHTML")
    find("#next").click()
    shows("#number", "parse 2")
    assert find("#pictures svg").get_attribute("outerHTML") != first
    assert not find("#next").is_enabled()
    fill("#sentence", "<i>Kim\n")
    shows("#headline", 'unknown word "<i>Kim"')
    fill("#sentence", "The men sleep.\n")
    shows("#headline", "try --tokenize")
    find("#tokenize").click()
    shows("#headline", "the men sleep: accepted")
    Select(find("#grammar")).select_by_visible_text("copy.rcg")
    shows("#headline", "accepted")
    for action, place, text in (
        ("suite", "#headline", "0 failed"),
        ("prolog", "#output", ":- table"),
        ("asp", "#output", ":- "),
    ):
        find(f"[data-action={action}]").click()
        shows(place, text)
    fill("#text", "S(a) -> eps.\nS(b -> eps.")
    shows("#error", "copy.rcg:2:")
    assert find("mark").get_attribute("textContent") == "S(b -> eps."

"""The HTML report in Chromium, and the LaTeX under pdflatex. `make documents-check` runs these."""

import json
import os
import random
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from selenium import webdriver

from binpack_cli import Instance, Study, benchmark
from tests.process import ONCE, ROOT, binpack, write_dat

NAMES = ["<img src=x onerror=alert(1)>", "<script>a & b_50%", "Тест 箱 é"]


@pytest.fixture
def browser(tmp_path):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or shutil.which("google-chrome")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    for flag in ["--headless", "--disable-gpu", "--no-first-run", *quiet, *["--no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


@pytest.fixture
def suite():
    rng = random.Random(0)
    for number in range(248):
        write_dat(f"in/{NAMES[number % 3]}/{NAMES[number % 3]} n{number}x.dat", rng.choices(range(20, 80), k=50), 100)
    return ["in", "--algo", "fast,BFD,MRD,MFFD,SS,HARMONIC,DJD", *ONCE]


def column(browser, header):
    script = """const at = [...document.querySelectorAll("#rows th")].findIndex(th => th.textContent == arguments[0]);
        return [...document.querySelectorAll("#rows tbody tr")].map(row => row.cells[at].textContent)"""
    return browser.execute_script(script, header)


def click(browser, header):
    browser.find_element("xpath", f"//section[@id='rows']//button[.='{header}']").click()


def test_the_page_sorts_and_filters_offline_and_keeps_names_as_text(browser, suite):
    binpack("compare", *suite, "--baseline", "BFD", "-o", "report.html")
    browser.get(Path("report.html").resolve().as_uri())
    click(browser, "Bins")
    click(browser, "Bins")
    bins = [int(text.rstrip("†")) for text in column(browser, "Bins")]
    assert bins == sorted(bins, reverse=True)
    assert len(set(bins)) > 1
    browser.find_element("id", "filter").send_keys("<img harmonic")
    assert set(column(browser, "Algorithm")) == {"HARMONIC"}
    assert column(browser, "Family") == [NAMES[0]] * 83
    assert browser.execute_script("return [...document.images].map(image => image.naturalWidth > 0)") == [True] * 4
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    urls = [each["params"]["request"]["url"] for each in events if each["method"] == "Network.requestWillBeSent"]
    assert [url for url in urls if not url.startswith(("data:", "chrome"))] == [browser.current_url]
    browser.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride", {"width": 375, "height": 700, "deviceScaleFactor": 1, "mobile": True}
    )
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 375
    script = """return [...document.querySelectorAll("th")].filter(th => th.offsetParent)
        .map(th => [th.textContent, th.getBoundingClientRect().right <= 375])"""
    main = {"Total bins", "Excess (bound)", "Mean", "p", "Bins", "Gap", "Time"}
    assert {tuple(each) for each in browser.execute_script(script) if each[0] in main} == {
        (each, True) for each in main
    }


def test_the_page_works_with_60_000_rows(browser):
    [row] = benchmark(Instance([1], 1), "NF", runs=1)
    rows = [
        replace(row, instance=f"i{n}.", algorithm=f"a{a}", bins=1 + (n * a) % 97)
        for n in range(6000)
        for a in range(10)
    ]
    Study(rows).write("report.html")
    browser.get(Path("report.html").resolve().as_uri())
    click(browser, "Instance")
    click(browser, "Instance")
    assert column(browser, "Instance")[0] == "i5999."
    browser.find_element("id", "filter").send_keys("i4321.")
    assert column(browser, "Instance") == ["i4321."] * 10


@pytest.mark.parametrize("command", [["compare", "--table", "--baseline", "BFD"], ["run"]])
def test_the_latex_compiles_and_shows_every_row(suite, command):
    binpack(*command, *suite, "--priority", f"{ROOT}/examples/priorities.py:avoid_slivers", "-o", "tables.tex")
    preamble = r"\documentclass{article}\usepackage{booktabs}\usepackage{longtable}"
    Path("paper.tex").write_text(preamble + r"\begin{document}\input{tables}\end{document}")
    for _ in range(2):
        log = subprocess.run(
            ["pdflatex", "-halt-on-error", "paper"], capture_output=True, stdin=subprocess.DEVNULL
        ).stdout
    assert b"Output written" in log, log[-2000:]
    assert b"Overfull" not in log
    assert b"too large" not in log
    text = subprocess.run(["pdftotext", "-layout", "paper.pdf", "-"], capture_output=True, text=True, check=True).stdout
    assert [number for number in range(248) if f"n{number}x" not in text] == []
    assert text.count("HARMONIC") >= 248

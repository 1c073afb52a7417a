# SPDX-License-Identifier: MIT
"""Starts "vidadc run --panel", and works its page in a headless browser as a user would."""
import base64
import http.client
import io
import json
import os
import pathlib
import shutil
import subprocess
import tempfile
import time
import urllib.parse

import numpy as np
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.firefox.service import Service as FirefoxService
from selenium.webdriver.support.select import Select

from common import TOP, VIDADC, load
from linux_guest import PATIENCE_S, read_line

CHROMIUM_OPTIONS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
FIREFOX_PREFERENCES = {
    "network.dns.disabled": True, "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False, "network.connectivity-service.enabled": False,
    "browser.download.folderList": 2, "browser.download.alwaysOpenPanel": False}


def wait_for(what, attempt):
    """Repeats attempt() until it returns something true, and returns that."""
    deadline = time.monotonic() + PATIENCE_S
    while not (result := attempt()):
        assert time.monotonic() < deadline, f"never happened: {what}"
        time.sleep(0.1)
    return result


class Run:
    """The command, and requests to its panel without a browser."""

    def __init__(self, *arguments, qemu=()):
        self.output = tempfile.TemporaryFile()
        self.process = subprocess.Popen(
            [VIDADC, "run", "--panel", "0", *map(str, arguments), "--", *map(str, qemu)],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self.output, bufsize=0)
        line = read_line(self.process.stdout)
        assert line.startswith("panel: "), self.close()
        self.url = line.split()[1]
        self.address = urllib.parse.urlsplit(self.url)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        """Returns the standard error."""
        self.process.terminate()
        self.process.communicate(timeout=PATIENCE_S)
        with self.output:
            self.output.seek(0)
            return self.output.read().decode()

    def request(self, method, path, body=None, headers={}):
        link = http.client.HTTPConnection("127.0.0.1", self.address.port, timeout=PATIENCE_S)
        link.request(method, path, body, {"Connection": "close", **headers})
        with link.getresponse() as reply:
            reply.body = reply.read()
        return reply

    def ask(self, method, what, body=None, **query):
        return self.request(method, f"{self.address.path}{what}?{urllib.parse.urlencode(query)}",
                            body)

    def post(self, what, body=None, **query):
        reply = self.ask("POST", what, body, **query)
        assert reply.status == 200, reply.body

    def look(self, **query):
        reply = self.ask("GET", "look", **query)
        assert reply.status == 200, reply.body
        parts, body = {"ms": int(reply.headers["Guest-Ms"])}, io.BytesIO(reply.body)
        for entry in reply.headers["Parts"].split(",")[:-1]:
            name, _, length, width, height = entry.split()
            data = body.read(int(length))
            if int(width):
                data = np.frombuffer(data, np.uint8).reshape(int(height), int(width), 3)
            elif name != "waves":
                data = json.loads(data)
            parts[name] = data
        return parts

    def setup(self):
        return json.loads(self.ask("GET", "setup").body)

    def state(self):
        return self.look()["state"]

    def wait_for_picture(self):
        wait_for("a picture", lambda: self.state()["said"].startswith("picture"))

    def verdict(self):
        return self.look(left="source", right="source", width=64, height=64)["verdict"]

    def wait_for_verdict(self, kind, words=""):
        def attempt():
            verdict = self.verdict()
            return verdict["kind"] == kind and words in verdict["text"] and verdict
        return wait_for(f"the verdict '{kind}: {words}'", attempt)

    def settle(self):
        """Waits until the guest has nothing more to do, or is held."""
        def attempt():
            state = self.state()
            return (state["held"] or state["hasSettled"]) and state
        return wait_for("the guest to settle", attempt)

    def make_mistake(self, name):
        self.post("mistake", name=name)
        wait_for(name, lambda: not self.state()["mistake"]["isPending"])

    def finding_ids(self):
        return [finding["id"] for finding in self.state()["findings"]]


class Browser:
    def __init__(self, width=1366, height=768, scale=1):
        self.driver = self.start()
        self.driver.set_script_timeout(PATIENCE_S)
        self.script = self.driver.execute_script
        self.resize(width, height, scale)

    def start(self):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        # Chromium refuses to start its sandbox as root.
        for option in CHROMIUM_OPTIONS + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(option)
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        return webdriver.Chrome(options=options, service=Service(shutil.which("chromedriver")))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.driver.quit()

    def resize(self, width, height, scale=1):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": scale, "mobile": False})

    def open(self, run, said="picture"):
        self.driver.get("about:blank")
        self.script_errors()
        self.driver.get(run.url)
        self.wait_for_text("#said", said)
        self.wait_for_text("#left figcaption", "×")

    def reload(self):
        self.driver.refresh()
        self.wait_for_text("#left figcaption", "×")

    def script_errors(self):
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["source"] != "network"]

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def click(self, selector):
        self.find(selector).click()

    def press(self, label):
        self.driver.find_element(By.XPATH, f'//button[. = "{label}" or b = "{label}"]').click()

    def choose(self, group, value):
        self.click(f'#{group} [value="{value}"]')

    def select(self, selector, value):
        Select(self.find(selector)).select_by_value(value)

    def type(self, field, text):
        self.find(f'[id="{field}"]').send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.ENTER)

    def verdict(self):
        return self.find("#verdict").get_attribute("class")

    def wait_for_verdict(self, kind):
        wait_for(f"the verdict '{kind}'", lambda: self.verdict() == kind)

    def cure(self, name):
        self.wait_for_finding(name)
        self.click(f"[data-id={name}] button")

    def text(self, selector):
        return self.script("return document.querySelector(arguments[0])?.textContent ?? ''",
                           selector)

    def wait_for_text(self, selector, words):
        wait_for(f"'{words}' in {selector}", lambda: words in self.text(selector))

    def wait_for_no_message(self):
        wait_for("no message", lambda: not self.text("#message"))

    def findings(self, severities=("error", "warning")):
        found = self.script("return [...document.querySelectorAll('#findings [data-id]')]"
                            ".map((item) => [item.dataset.id, item.className])")
        return [name for name, severity in found if severity in severities]

    def wait_for_finding(self, name):
        wait_for(name, lambda: name in self.findings(("error", "warning", "note")))

    def make_mistake(self, name):
        self.script("document.getElementById('message').textContent = ''")
        self.click("#mistakes-button")
        self.press(name)
        self.wait_for_text("#message", name)

    def pixels(self, selector):
        url = self.script("return document.querySelector(arguments[0]).toDataURL()", selector)
        return load(io.BytesIO(base64.b64decode(url.split(",")[1])))

    def wait_for_picture(self, side, is_right):
        def attempt():
            time.sleep(0.2)  # fetching one takes the browser a while
            return is_right(self.pixels(f"#{side} .picture"))
        wait_for(f"the {side} picture", attempt)

    def drag(self, selector, part):
        """Takes a slider by its thumb, and pulls it in three moves to a part of its way."""
        slider = self.find(selector)
        low, high, value = (int(slider.get_property(name)) for name in ("min", "max", "value"))
        way = slider.size["width"] - 16
        start, end = way * ((value - low) / (high - low) - 0.5), way * (part - 0.5)
        actions = ActionChains(self.driver, duration=0)
        actions.move_to_element_with_offset(slider, round(start), 0).click_and_hold()
        for x in np.linspace(start, end, 4)[1:]:
            actions.move_to_element_with_offset(slider, round(x), 0)
        actions.release().perform()

    def point_at(self, side, x, y):
        """Clicks a picture, at these parts of its width and height."""
        frame = self.find(f"#{side} .frame")
        ActionChains(self.driver, duration=0).move_to_element_with_offset(
            frame, round((x - 0.5) * frame.size["width"]),
            round((y - 0.5) * frame.size["height"])).click().perform()

    def drop(self, *paths):
        data = {"items": [], "files": [str(pathlib.Path(path).resolve()) for path in paths],
                "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            self.driver.execute_cdp_cmd("Input.dispatchDragEvent",
                                        {"type": kind, "x": 600, "y": 200, "data": data})

    def download_to(self, folder):
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior",
                                    {"behavior": "allow", "downloadPath": str(folder)})

    def save_scenario(self, folder, files):
        folder = pathlib.Path(folder).resolve()
        folder.mkdir()
        self.download_to(folder)
        self.click("#save")
        wait_for("the downloads", lambda: files == sum(
            path.suffix in (".scenario", ".png") and path.stat().st_size > 0
            for path in folder.glob("[!.]*")))
        return folder / "panel.scenario"


class Firefox(Browser):
    """It downloads to the folder "saved". WebDriver has no drop, so it chooses files instead."""

    def start(self):
        driver = subprocess.check_output([TOP / "scripts/steps/firefox"], text=True).strip()
        self.downloads = pathlib.Path("saved").resolve()
        options = webdriver.FirefoxOptions()
        options.binary_location = shutil.which("firefox-esr")
        options.add_argument("-headless")
        for name, value in FIREFOX_PREFERENCES.items():
            options.set_preference(name, value)
        options.set_preference("browser.download.dir", str(self.downloads))
        return webdriver.Firefox(options=options, service=FirefoxService(driver))

    def resize(self, width, height, scale=1):
        bars = self.script("return [outerWidth - innerWidth, outerHeight - innerHeight]")
        self.driver.set_window_size(width + bars[0], height + bars[1])

    def script_errors(self):
        """Firefox hands over no log. A script that fails stops the page, which a test notices."""
        return []

    def drop(self, path):
        self.find("#file").send_keys(str(pathlib.Path(path).resolve()))

    def download_to(self, folder):
        assert folder == self.downloads

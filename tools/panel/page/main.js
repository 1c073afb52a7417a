// SPDX-License-Identifier: MIT
// Puts the page together, and has the buttons at its top.
import { makeChip } from "./chip.js";
import { makeFindings } from "./findings.js";
import { ask, change, lookNow, Refusal, watch } from "./link.js";
import { Machine } from "./machine.js";
import { makeMistakes } from "./mistakes.js";
import { Pictures } from "./pictures.js";
import { Scope } from "./scope.js";
import { makeSource } from "./source.js";
import { makeTraffic } from "./traffic.js";
import { showVerdict } from "./verdict.js";
import { attempt, byId, element, say, setText } from "./widgets.js";

const SCENARIO = "panel.scenario";
const DOWNLOAD_MS = 60000;
const SETTLING_MS = 15000;
const RETRY_MS = 1000;

const sleep = (ms) => new Promise((resolve) => { setTimeout(resolve, ms); });

function download(name, blob) {
    const href = URL.createObjectURL(blob);
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}

async function saveScenario(machine) {
    // What the guest shows halfway through a change would not come again in a test.
    const isAtRest = () => machine.state.hasSettled || machine.state.held;
    await Promise.race([machine.until(isAtRest), sleep(SETTLING_MS)]);
    const response = await ask("scenario");
    const files = new Set(response.headers.get("Files").match(/\S+/g));
    download(SCENARIO, await response.blob());
    for (const name of files) {
        download(name, await (await ask("upload", { name })).blob());
    }
    say(`Saved${files.size ? ", with the files that it needs beside it" : ""}. `
        + `Run it with: vidadc test ${SCENARIO}`);
}

function makeHeader(machine) {
    const { chip, guest, board, whyNoAuto } = machine.setup;
    document.title = `${chip.toUpperCase()} · vidadc`;
    byId("machine").append(
        element("b", {}, chip.toUpperCase()), board ? `${guest} on ${board}` : guest);
    if (whyNoAuto) {
        Object.assign(byId("auto"), { ariaDisabled: true, title: whyNoAuto });
    }
    byId("auto").onclick = attempt(
        () => (whyNoAuto ? Promise.reject(new Refusal(whyNoAuto)) : change("auto")));
    byId("hold").onclick = attempt(() => change("hold", { on: Number(!machine.state.held) }));
    byId("save").onclick = attempt(() => saveScenario(machine));
    let wasHeld = false;
    return () => {
        const { said, held, isHeldForWrites, mistake } = machine.state;
        setText(byId("said"), said);
        byId("hold").ariaPressed = held;
        if (isHeldForWrites && !wasHeld && !mistake.name) {
            say("The guest is held, or it would write the registers back. "
                + "The pins and the scope stay live.");
        }
        wasHeld = held;
    };
}

function showOutdated(why = "") {
    document.body.classList.toggle("gone", Boolean(why));
    setText(byId("outdated"), why && `${why} The page is out of date, and keeps trying.`);
}

async function fetchSetup() {
    for (;;) {
        try {
            return await (await ask("setup")).json();
        } catch (error) {
            showOutdated("The run has ended, or the panel has lost it.");
            await sleep(RETRY_MS);
        }
    }
}

async function main() {
    const machine = new Machine(await fetchSetup());
    const pictures = new Pictures(machine, () => scope.followProbe());
    const scope = new Scope(machine, pictures);
    const showTraffic = makeTraffic(machine);
    const stateViews = [
        makeHeader(machine),
        makeSource(machine, () => pictures.showDifference(false)),
        makeChip(machine, () => scope.showSampling()),
        makeFindings(machine),
        makeMistakes(machine, () => pictures.showDifference(false)),
    ];
    document.addEventListener("visibilitychange", lookNow);

    const makeQuery = () => (machine.state ? { ...pictures.query(), ...scope.query() } : {});
    await watch(makeQuery, (parts) => {
        machine.update(parts);
        if (parts.state) {
            stateViews.forEach((show) => show());
        }
        if (parts.log) {
            showTraffic();
        }
        if (parts.verdict) {
            showVerdict(machine.verdict);
        }
        pictures.update(parts);
        scope.update(parts);
    }, showOutdated);
}

main();

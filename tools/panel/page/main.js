// SPDX-License-Identifier: MIT
// Puts the page together, and has the buttons at its top.
import { makeChip } from "./chip.js";
import { makeFindings } from "./findings.js";
import { ask, lookNow, watch } from "./link.js";
import { Machine } from "./machine.js";
import { makeMistakes } from "./mistakes.js";
import { Pictures } from "./pictures.js";
import { Scope } from "./scope.js";
import { makeSource } from "./source.js";
import { makeTraffic } from "./traffic.js";
import { attempt, byId, complain, element, say, setText } from "./widgets.js";

const SCENARIO = "panel.scenario";
const DOWNLOAD_MS = 60000;

function download(name, blob) {
    const href = URL.createObjectURL(blob);
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}

async function saveScenario() {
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
    const { chip, guest, board, hasAuto } = machine.setup;
    document.title = `${chip.toUpperCase()} · vidadc`;
    byId("machine").append(
        element("b", {}, chip.toUpperCase()), board ? `${guest} on ${board}` : guest);
    byId("auto").disabled = !hasAuto;
    byId("auto").onclick = attempt(() => machine.pressAuto());
    byId("hold").onclick = attempt(() => machine.hold(!machine.state.held));
    byId("save").onclick = attempt(saveScenario);
    return () => {
        setText(byId("said"), machine.state.said);
        byId("hold").ariaPressed = machine.state.held;
    };
}

async function main() {
    const machine = new Machine(await (await ask("setup")).json());
    const pictures = new Pictures(machine, () => scope.followProbe());
    const scope = new Scope(machine, pictures);
    const showTraffic = makeTraffic(machine);
    const stateViews = [
        makeHeader(machine),
        makeSource(machine),
        makeChip(machine, () => scope.showSampling()),
        makeFindings(machine),
    ];
    makeMistakes(machine);
    document.addEventListener("visibilitychange", lookNow);

    const makeQuery = () => (machine.state ? { ...pictures.query(), ...scope.query() } : {});
    await watch(makeQuery, (parts, guestMs) => {
        machine.update(parts, guestMs);
        if (parts.state) {
            stateViews.forEach((show) => show());
        }
        if (parts.log) {
            showTraffic();
        }
        pictures.update(parts);
        scope.update(parts);
    }, complain);
}

main().catch((error) => {
    document.body.classList.add("gone");
    say(`The run has ended, or the panel has lost it (${error.message}).`,
        { trouble: true, lasting: true });
});

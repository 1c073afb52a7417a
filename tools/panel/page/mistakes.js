// SPDX-License-Identifier: MIT
// The menu that makes the mistakes of docs/reference/mistakes.md.
import { attempt, byId, element, say } from "./widgets.js";

// A guest that has written nothing for so long is taken to have adjusted to a new source.
const QUIET_MS = 1500;
const PATIENCE_MS = 20000;

const rgb = (what, value) => Object.fromEntries(
    ["RED", "GREEN", "BLUE"].map((channel) => [`${channel}_${what}`, value]));

function dividerOf(samples) {
    return { "DIVIDER_MSB": (samples - 1) >> 4, "DIVIDER_LSB.BITS": (samples - 1) % 16 };
}

/*
 * A chip gets those whose register it has. "source" is what the mistake needs to show, and
 * "writes" makes it. With "hold", a guest would take it for a new signal and start afresh.
 */
const MISTAKES = [{
    name: "Vertical bars", cause: "The divider is five too large.", register: "DIVIDER_MSB",
    writes: ({ mode }) => dividerOf(mode.htotal + 5),
}, {
    name: "Blur and shimmer", cause: "The phase puts the samples on the edges.", register: "PHASE",
    writes: ({ mode, source }) => (
        { "PHASE.STEPS": Math.round(32 * 1000 * source["skew-ps"] / mode.pixelFs) & 31 }),
}, {
    name: "Dark lines", cause: "The clamp runs into the picture.", register: "CLAMP_PLACEMENT",
    writes: ({ mode }) => ({
        CLAMP_PLACEMENT: Math.min(Math.max(mode.hback, 0), 255),
        CLAMP_DURATION: mode.hback > 255 ? 255 : 48,
    }),
}, {
    name: "Shifted picture, lifted green", cause: "Hsync's polarity is forced the wrong way.",
    register: "SYNC.HSYNC_HIGH", source: { sync: "green" }, hold: true,
    writes: (_, machine) => ({
        "SYNC.POLARITY_OVERRIDE": 1, "SYNC.HSYNC_HIGH": 1 - machine.get("STATUS.HSYNC_HIGH"),
    }),
}, {
    name: "Green haze", cause: "A short clamp sits in the echo of sync.",
    register: "CLAMP_PLACEMENT",
    source: { "sync": "green", "echo-ppm": "200000", "echo-delay-ps": "30000" },
    writes: () => ({ CLAMP_PLACEMENT: 0, CLAMP_DURATION: 1 }),
}, {
    name: "Tearing at the top", cause: "The PLL does not coast through composite sync.",
    register: "PRE_COAST", source: { sync: "composite" }, hold: true,
    writes: () => ({ "CONTROL.COAST_ON_VSYNC": 0, "PLL.CURRENT": 3 }),
}, {
    name: "Leaning picture", cause: "The PLL coasts through the picture.", register: "PRE_COAST",
    source: { "sync": "composite", "jitter-ps": "6000" }, hold: true,
    writes: ({ mode }) => {
        const lines = Math.min(Math.floor(0.48 * mode.vtotal / mode.fields), 255);
        return { "CONTROL.COAST_ON_VSYNC": 1, "PRE_COAST": lines, "POST_COAST": lines };
    },
}, {
    name: "Torn lines", cause: "The SOG threshold lies in the noise.", register: "SOG",
    source: { "sync": "green", "noise-uv": "6000" }, hold: true,
    writes: () => ({ "SOG.THRESHOLD": 31 }),
}, {
    name: "Green cast", cause: "Pb and Pr are clamped to ground.", register: "SOG",
    source: { encoding: "ypbpr" },
    writes: () => ({ "SOG.MIDSCALE_RGB": 0 }),
}, {
    name: "Merged highlights", cause: "800 mV goes into a range of 700 mV.", register: "RED_GAIN",
    source: { "level-mv": "800" },
    writes: () => rgb("GAIN", 0x66),
}, {
    name: "Washed out", cause: "The range is 1 V, and the offset lifts black.",
    register: "RED_GAIN",
    writes: () => ({ ...rgb("GAIN", 0xff), ...rgb("OFFSET", 0x30) }),
}, {
    name: "No lock", cause: "The VCO range is far from the clock.", register: "PLL", hold: true,
    writes: (_, machine) => ({ "PLL.VCO_RANGE": machine.state.mode.pixelFs < 16e6 ? 0 : 3 }),
}, {
    name: "Lost sync on green", cause: "The SOG threshold is too high for a weak pulse.",
    register: "SOG", source: { "sync": "green", "sync-mv": "250" }, hold: true,
    writes: () => ({ "SOG.THRESHOLD": 0 }),
}, {
    name: "A Vsync in every line", cause: "The separator's threshold is shorter than Hsync.",
    register: "SEPARATOR", source: { sync: "composite" }, hold: true,
    writes: () => ({ SEPARATOR: 1 }),
}, {
    name: "A divider that does not change", cause: "Register 01 is written without 02.",
    register: "DIVIDER_MSB",
    writes: (_, machine) => ({ DIVIDER_MSB: machine.get("DIVIDER_MSB") ^ 1 }),
}, {
    name: "A black band", cause: "BLN falls too early.", register: "BON", hold: true,
    writes: () => ({ BON: 0x7c }),
}, {
    name: "Colour beside its outline", cause: "Y is delayed against U and V.", register: "DELAY",
    writes: () => ({ "DELAY.YD": 15 }),
}];

const mapValues = (object, valueOf) => Object.fromEntries(
    Object.keys(object).map((key) => [key, valueOf(key)]));

/** What stood before, but only where the mistake's own value has not been changed since. */
function toRestore({ before, made }, get) {
    const isUntouched = Object.keys(made).every((name) => get(name) === made[name]);
    return isUntouched ? before : {};
}

async function letGuestAdjust(machine) {
    await machine.until();
    const startMs = machine.guestMs;
    await machine.until(() => {
        const write = machine.transfers.find((transfer) => transfer.kind === "write");
        return machine.state.held || machine.guestMs - startMs > PATIENCE_MS
            || machine.guestMs - Math.max(startMs, write ? write.timeMs : 0) > QUIET_MS;
    });
}

/** Undoes the last mistake and makes this one. Returns what it takes to undo that. */
async function make(machine, last, { name, cause, source = {}, writes = () => ({}), hold }) {
    const getSource = (key) => machine.state.source[key];
    const getField = (key) => machine.get(key);
    const write = (values) => Object.keys(values).length && machine.write(values);

    await machine.until();
    const restored = last ? toRestore(last.source, getSource) : {};
    const before = mapValues(source, (key) => restored[key] || getSource(key));
    const changes = Object.entries({ ...restored, ...source })
        .filter(([key, value]) => getSource(key) !== value);
    await write(last ? toRestore(last.chip, getField) : {});
    await Promise.all(changes.map(([key, value]) => machine.setSource(key, value)));
    if (machine.heldForWrites) {
        await machine.hold(false);
    }
    if (changes.length) {
        say("The guest is adjusting to the source…", { lasting: true });
        await letGuestAdjust(machine);
    }

    await machine.until();
    const made = writes(machine.state, machine);
    const chip = { before: mapValues(made, getField), made };
    if (hold) {
        await machine.holdForWrites();
    }
    await write(made);
    say(`${name}. ${cause}${machine.heldForWrites ? " The guest is held meanwhile." : ""}`);
    return { source: { before, made: source }, chip };
}

export function makeMistakes(machine) {
    const list = byId("mistakes");
    let queue = Promise.resolve(), last = null;

    const add = (mistake) => list.append(element("button", {
        popoverTargetElement: list,
        onclick() {
            queue = queue.then(attempt(async () => { last = await make(machine, last, mistake); }));
        },
    }, element("b", {}, mistake.name), element("span", {}, mistake.cause)));

    MISTAKES.filter((mistake) => machine.has(mistake.register)).forEach(add);
    add({ name: "No mistake", cause: "The last one is undone." });
}

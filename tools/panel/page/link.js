// SPDX-License-Identifier: MIT
// The connection to vidadc: looks at the machine, and changes to it.

const FAST_MS = 30;
// While nothing moves, or nobody sees the page, there is no need to look as often.
const IDLE_MS = 100;
const HIDDEN_MS = 1000;
const STILL_LOOKS = 10;
// A look that takes longer leaves the page out of date.
const LATE_MS = 2000;

const tags = new Map();
const waiting = [];
let changes = 0, changesSeen = 0, sending = false;
let room = new ArrayBuffer(0);
let wake = () => {};

/** Its message is for the user. */
export class Refusal extends Error {}

export async function ask(name, query = {}, options = {}) {
    const response = await fetch(`${name}?${new URLSearchParams(query)}`, options);
    if (!response.ok) {
        throw new Refusal(await response.text());
    }
    return response;
}

export function lookNow() {
    wake();
}

/** Whether the last look may lack a change that the user has made. */
export function isBehind() {
    return sending || changes !== changesSeen;
}

async function sendWaiting() {
    sending = true;
    while (waiting.length) {
        const { name, query, body, resolve, reject } = waiting.shift();
        await ask(name, query, { method: "POST", body }).then(resolve, reject);
        changes++;
        lookNow();
    }
    sending = false;
}

/** Changes go out in order. Of those that wait for one knob, only the last is sent. */
export function change(name, query = {}, { knob, body } = {}) {
    return new Promise((resolve, reject) => {
        if (knob && waiting.length && waiting[waiting.length - 1].knob === knob) {
            waiting.pop().resolve();
        }
        waiting.push({ name, query, body, knob, resolve, reject });
        if (!sending) {
            sendWaiting();
        }
    });
}

/** It lasts until the next call. New memory for each would take as long as drawing it. */
async function readBody(response) {
    const length = Number(response.headers.get("Content-Length"));
    let reader;
    try {
        reader = response.body.getReader({ mode: "byob" });
    } catch (unsupported) {
        return response.arrayBuffer();
    }
    room = room.byteLength > length ? room : new ArrayBuffer(2 * length + 1);
    for (let filled = 0, done = false; !done;) {
        const result = await reader.read(new Uint8Array(room, filled));
        room = result.value.buffer;
        filled += result.value.length;
        done = result.done;
    }
    return room;
}

/** The parts that differ from the last look's; tools/panel/look.c has the format. */
async function look(query) {
    const changesBefore = changes;
    if (isBehind()) {
        // Even a change that failed has moved a control, which must be put back.
        tags.delete("state");
    }
    const response = await ask("look", { ...query, have: [...tags.values()].join() });
    const body = await readBody(response);
    const parts = {};
    let offset = 0;
    for (const entry of response.headers.get("Parts").split(",").slice(0, -1)) {
        const [name, tag, ...numbers] = entry.split(" ");
        const [length, width, height] = numbers.map(Number);
        parts[name] = { bytes: new Uint8Array(body, offset, length), width, height };
        offset += length;
        tags.set(name, tag);
    }
    changesSeen = changesBefore;
    return parts;
}

export function parseJson(part) {
    return JSON.parse(new TextDecoder().decode(part.bytes));
}

/** Looks for ever. onTrouble() gets why the page is out of date, or nothing once it is not. */
export async function watch(makeQuery, show, onTrouble) {
    for (let still = 0; ; still++) {
        const startMs = performance.now();
        const woken = new Promise((resolve) => { wake = resolve; });
        const late = setTimeout(onTrouble, LATE_MS, "vidadc does not answer; it may be stopped.");
        let periodMs = HIDDEN_MS;
        const parts = await look(document.hidden ? {} : makeQuery()).catch((error) => {
            onTrouble(error instanceof Refusal ? error.message
                : "The run has ended, or the panel has lost it.");
        });
        clearTimeout(late);
        if (parts) {
            onTrouble();
            show(parts);
            still = Object.keys(parts).some((name) => name !== "log") ? 0 : still;
            if (!document.hidden) {
                periodMs = still < STILL_LOOKS ? FAST_MS : IDLE_MS;
            }
        }
        const sleep = (ms) => new Promise((resolve) => {
            setTimeout(resolve, startMs + ms - performance.now());
        });
        await Promise.race([sleep(periodMs), woken.then(() => sleep(FAST_MS))]);
    }
}

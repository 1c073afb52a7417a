// SPDX-License-Identifier: MIT
// The menu that makes the mistakes of docs/reference/mistakes.md.
import { attempt, byId, element, say } from "./widgets.js";

// A guest that has written nothing for so long is taken to have adjusted to a new source.
const QUIET_MS = 1500;
const PATIENCE_MS = 20000;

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

/**
 * Undoes the last mistake and makes this one. Returns what it takes to undo that. "source" is what
 * the mistake needs to show. With "hold", a guest would take it for a new signal and start afresh.
 */
async function make(machine, last, { name, cause, source = {}, hold }, index) {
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
    const made = machine.state.mistakes[index] || {};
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

    const add = (mistake, index) => list.append(element("button", {
        popoverTargetElement: list,
        onclick() {
            queue = queue.then(attempt(async () => {
                last = await make(machine, last, mistake, index);
            }));
        },
    }, element("b", {}, mistake.name), element("span", {}, mistake.cause)));

    machine.setup.mistakes.forEach(add);
    add({ name: "No mistake", cause: "The last one is undone." });
}

// SPDX-License-Identifier: MIT
// The latest I2C transfers.
import { byId, element } from "./widgets.js";

const KINDS = { read: "read", write: "write", select: "address", poke: "from the panel" };
const SHOWN = 30;
// A burst over all registers would fill the list by itself.
const FIRST_LINES = 3;
// Polling changes the counts all the time, and each showing costs a layout.
const REST_MS = 150;

function makeItem({ kind, text, timeMs, count }) {
    const isBrief = kind === "select" && text.length === 2;
    const lines = isBrief ? [] : text.split("\n");
    const more = lines.length - FIRST_LINES;
    const shown = more > 1 ? [...lines.slice(0, FIRST_LINES), `and ${more} more`] : lines;
    return element("li", { className: kind, title: text },
        element("div", { className: "head" },
            element("b", {}, KINDS[kind], isBrief ? ` ${text}` : ""),
            count > 1 ? `×${count}` : "", element("time", {}, `${(timeMs / 1000).toFixed(3)} s`)),
        ...shown.map((line) => element("p", {}, line)));
}

/** Returns the function that shows new transfers. */
export function makeTraffic(machine) {
    let resting = false, stale = false;

    function show() {
        stale = resting;
        if (resting) {
            return;
        }
        resting = true;
        setTimeout(() => {
            resting = false;
            if (stale) {
                show();
            }
        }, REST_MS);

        const wanted = machine.transfers.filter(
            ({ kind }) => byId("reads").checked || kind === "write" || kind === "poke");
        byId("transfers").replaceChildren(...wanted.slice(0, SHOWN).map(makeItem));
    }

    byId("reads").onchange = show;
    return show;
}

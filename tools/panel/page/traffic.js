// SPDX-License-Identifier: MIT
// The latest I2C transfers.
import { byId, element, setText } from "./widgets.js";

const KINDS = { read: "read", write: "write", select: "address", poke: "from the panel" };
const SHOWN = 30;
// A burst over all registers would fill the list by itself.
const FIRST_LINES = 3;

function makeItem({ kind, text, timeMs }) {
    const isBrief = kind === "select" && text.length === 2;
    const lines = isBrief ? [] : text.split("\n");
    const more = lines.length - FIRST_LINES;
    const shown = more > 1 ? [...lines.slice(0, FIRST_LINES), `and ${more} more`] : lines;
    return element("li", { className: kind, title: text },
        element("div", { className: "head" },
            element("b", {}, KINDS[kind], isBrief ? ` ${text}` : ""),
            element("span"),
            element("time", {}, `${(timeMs / 1000).toFixed(3)} s`)),
        ...shown.map((line) => element("p", {}, line)));
}

/** Returns the function that shows new transfers. */
export function makeTraffic(machine) {
    const list = byId("transfers");
    let shown = "";

    function show() {
        const transfers = machine.transfers
            .filter(({ kind }) => byId("reads").checked || kind === "write" || kind === "poke")
            .slice(0, SHOWN);
        // Polling changes only the counts, and all the time.
        const outline = transfers.map(({ timeMs, text }) => `${timeMs} ${text}`).join();
        if (outline !== shown) {
            shown = outline;
            list.replaceChildren(...transfers.map(makeItem));
        }
        transfers.forEach(({ count }, i) => {
            setText(list.children[i].querySelector("span"), count > 1 ? `×${count}` : "");
        });
    }

    byId("reads").onchange = show;
    return show;
}

// SPDX-License-Identifier: MIT
// The latest I2C transfers.
import { byId, element, setText } from "./widgets.js";

const KINDS = {
    read: "read", write: "write", select: "address", poke: "from the panel",
    gap: "too many to keep up with",
};
// A burst over all registers would fill the list by itself.
const FIRST_LINES = 3;

const paragraphs = (lines) => lines.map((line) => element("p", {}, line));

function makeItem({ kind, device, text, timeMs }) {
    const isBrief = kind === "select" && text.length === 2;
    const name = device && isBrief ? "write" : KINDS[kind];
    const lines = isBrief || !text ? [] : text.split("\n");
    const rest = lines.length > FIRST_LINES + 1 ? lines.splice(FIRST_LINES) : [];
    return element("li", { className: kind },
        element("div", { className: "head" },
            element("b", {}, name, isBrief ? ` ${text}` : "", device ? ` on ${device}` : ""),
            element("span"),
            element("time", {}, `${(timeMs / 1000).toFixed(3)} s`)),
        ...paragraphs(lines),
        rest.length ? element("details", {},
            element("summary", {}, `and ${rest.length} more`), ...paragraphs(rest)) : "");
}

/** Returns the function that shows new transfers. */
export function makeTraffic(machine) {
    const list = byId("transfers");
    const end = element("li", { className: "gap" }, "Older transfers are no longer kept.");
    let items = new Map();

    function show() {
        const transfers = machine.log.transfers.filter(
            ({ kind }) => byId("reads").checked || (kind !== "read" && kind !== "select"));
        // An item is kept, so that a burst that has been opened stays so.
        const old = items;
        items = new Map();
        for (const transfer of transfers) {
            let key = `${transfer.kind} ${transfer.device} ${transfer.timeMs} ${transfer.text}`;
            while (items.has(key)) {
                key += " again";
            }
            items.set(key, old.get(key) || makeItem(transfer));
            setText(items.get(key).querySelector("span"),
                transfer.count > 1 ? `×${transfer.count}` : "");
        }
        // Polling changes only the counts, and all the time.
        const wanted = [...items.values(), ...machine.log.isCut ? [end] : []];
        if (wanted.length !== list.children.length
            || wanted.some((item, i) => item !== list.children[i])) {
            list.replaceChildren(...wanted);
        }
    }

    byId("reads").onchange = show;
    return show;
}

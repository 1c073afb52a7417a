// SPDX-License-Identifier: MIT
// Whether the user sees the source's picture, and the button that helps if not.
import { change } from "./link.js";
import { attempt, byId, setText } from "./widgets.js";

const HELPS = {
    auto: ["Press Auto", () => change("auto")],
    release: ["Let it go on", () => change("hold", { on: 0 })],
    stretch: ["Fill the screen", () => change("source", { name: "stretch", value: "on" })],
};

export function showVerdict({ kind, text, help, lampNote }) {
    const box = byId("verdict"), button = box.querySelector("button");
    box.className = kind;
    setText(box.querySelector("p"), text);
    button.hidden = !help;
    if (help) {
        setText(button, HELPS[help][0]);
        button.onclick = attempt(HELPS[help][1]);
    }
    setText(byId("lamp-note"), lampNote || "");
}

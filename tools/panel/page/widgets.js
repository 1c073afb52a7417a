// SPDX-License-Identifier: MIT
// Elements and controls. Strings only ever become text, never markup.
import { isBehind, Refusal } from "./link.js";

const MESSAGE_MS = 7000;
let messageTimer;

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
}

/** Leaves the page alone if nothing changes, which spares the browser a layout. */
export function setText(node, text) {
    if (node.textContent !== text) {
        node.textContent = text;
    }
}

export function say(text, { trouble = false, lasting = false } = {}) {
    const message = byId("message");
    message.textContent = text;
    message.classList.toggle("trouble", trouble);
    clearTimeout(messageTimer);
    if (!lasting) {
        messageTimer = setTimeout(() => { message.textContent = ""; }, MESSAGE_MS);
    }
}

function complain(error) {
    say(error instanceof Refusal ? error.message : "vidadc does not answer.", { trouble: true });
}

/** Makes an event handler of an async function, whose failure the user is told of. */
export function attempt(action) {
    return (...values) => {
        if (byId("message").classList.contains("trouble")) {
            say("");
        }
        return action(...values).catch(complain);
    };
}

// Each control is { node, show(value) }, and calls onChange(value) for the user's changes.

function isInUse(node) {
    return isBehind() && node.contains(document.activeElement);
}

/** @param options pairs of a value and its label */
export function choice(node, options, onChange) {
    const inputs = options.map(([value, label]) => {
        const input = element("input", { type: "radio", name: node.id, value });
        input.onchange = () => onChange(value);
        node.append(element("label", {}, input, label));
        return input;
    });
    node.classList.add("choice");
    node.setAttribute("role", "radiogroup");
    return {
        node,
        show(value) {
            if (!isInUse(node)) {
                inputs.forEach((input) => { input.checked = input.value === value; });
            }
        },
    };
}

export function menu(id, children, onChange) {
    const node = element("select", { id, onchange: () => onChange(node.value) }, ...children);
    return {
        node,
        show(value) {
            if (!isInUse(node) && node.value !== value) {
                node.value = value;
            }
        },
    };
}

export function checkbox(node, onChange) {
    node.onchange = () => onChange(node.checked);
    return {
        node,
        show(value) {
            node.checked = isInUse(node) ? node.checked : Boolean(value);
        },
    };
}

/**
 * It keeps what is being typed, until Enter or leaving sends it, or Escape drops it. Enter sends
 * even the value that it has, since a write may do more than set one.
 */
export function textField(properties, onChange) {
    const node = element("input", { type: "text", spellcheck: false, ...properties });
    let typing = false, shown = "";
    const finish = (sends) => {
        const text = node.value.trim();
        typing = false;
        node.value = shown;
        if (sends) {
            onChange(text);
        }
    };
    node.oninput = () => { typing = true; };
    node.onblur = () => finish(typing);
    node.onkeydown = ({ key }) => {
        if (key === "Enter" || key === "Escape") {
            finish(key === "Enter" && !node.readOnly);
        }
    };
    return {
        node,
        show(value) {
            shown = String(value);
            if (!typing && node.value !== shown) {
                node.value = shown;
            }
        },
    };
}

/** show() takes the limits too, and widens them to hold the value. */
export function slider(id, unit, onChange) {
    const input = element("input", { type: "range", id });
    const output = element("output", { ariaLive: "off" });
    input.oninput = () => {
        setText(output, input.value + unit);
        onChange(input.valueAsNumber);
    };
    return {
        node: element("div", { className: "slider" }, input, output),
        show(value, [min, max]) {
            if (!isInUse(input)) {
                input.min = Math.min(min, value);
                input.max = Math.max(max, value);
                input.value = value;
                setText(output, value + unit);
            }
        },
    };
}

export function labelled(label, control, properties = {}) {
    const { node } = control;
    (node.querySelector("[type=range]") || node).ariaLabel = label;
    const row = element("div", properties, element("span", {}, label), node);
    row.classList.add("row");
    return row;
}

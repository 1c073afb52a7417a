// SPDX-License-Identifier: MIT
// The chip: its lamps, its knobs, and every register field.
import { Refusal } from "./link.js";
import { hex } from "./machine.js";
import { attempt, byId, checkbox, element, labelled, slider, textField } from "./widgets.js";

/** Of a slider's fields, the later ones hold lower bits. */
function makeKnob(machine, { label, fields, tint, movesSamples }, index, onSampling) {
    const sizes = fields.map((name) => machine.largest(name) + 1);
    const weights = sizes.map((_, i) => sizes.slice(i + 1).reduce((a, b) => a * b, 1));
    const id = `knob-${label.toLowerCase().replace(" ", "-")}`;
    const control = slider(id, "", attempt((value) => {
        if (movesSamples) {
            onSampling();
        }
        return machine.write(Object.fromEntries(
            fields.map((name, i) => [name, Math.floor(value / weights[i]) % sizes[i]])));
    }));
    byId("knobs").append(labelled(label, control, { className: tint, title: fields.join(", ") }));
    return () => {
        const value = fields.reduce((sum, name, i) => sum + machine.get(name) * weights[i], 0);
        control.show(value, machine.state.ranges[index]);
    };
}

/** A whole register is in hexadecimal, and a field in decimal, as in the register dump. */
function makeField(machine, name, writable) {
    const largest = machine.largest(name);
    const isWhole = !name.includes(".");
    const id = `field-${name}`;
    if (largest === 1) {
        const box = checkbox(element("input", { type: "checkbox", id, disabled: !writable }),
            attempt((on) => machine.write({ [name]: Number(on) })));
        return { node: box.node, show: () => box.show(machine.get(name)) };
    }
    const field = textField({ id, readOnly: !writable }, attempt(async (text) => {
        const value = Number(isWhole ? text.replace(/^(0x)?/i, "0x") : text || NaN);
        if (!Number.isInteger(value) || value < 0 || value > largest) {
            throw new Refusal(`${name} takes ${isWhole ? "00 to ff" : `0 to ${largest}`}.`);
        }
        await machine.write({ [name]: value });
    }));
    const format = isWhole ? hex : String;
    return { node: field.node, show: () => field.show(format(machine.get(name))) };
}

function makeRegister(machine, { address, isStatus, name, writable, fields }) {
    const whole = makeField(machine, name, writable);
    const parts = fields.map((field) => makeField(machine, `${name}.${field.name}`, writable));
    const number = element("span", {}, isStatus ? "s0" : hex(address));
    byId("registers").append(element("div", { className: "register" },
        element("label", {}, number, name, whole.node),
        element("div", { className: "fields" },
            ...parts.map((part, i) => element("label", {}, part.node, fields[i].name)))));
    return () => [whole, ...parts].forEach((part) => part.show());
}

function showLamps({ lamps }) {
    byId("lamps").replaceChildren(...Object.entries(lamps).map(([name, lit]) => element(
        "li", { className: lit ? "lit" : "", ariaLabel: `${name} ${lit ? "on" : "off"}` }, name)));
}

/** Returns the function that shows a new state. */
export function makeChip(machine, onSampling) {
    const views = [
        ...machine.setup.sliders.map((knob, i) => makeKnob(machine, knob, i, onSampling)),
        ...machine.setup.registers.map((register) => makeRegister(machine, register)),
        () => showLamps(machine.state),
    ];
    return () => views.forEach((show) => show());
}

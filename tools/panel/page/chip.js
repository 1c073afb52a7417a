// SPDX-License-Identifier: MIT
// The chip: its lamps, its knobs, and every register field.
import { Refusal } from "./link.js";
import { hex } from "./machine.js";
import { attempt, byId, checkbox, element, labelled, slider, textField } from "./widgets.js";

// So few on either side of the right one that a drag can reach each of them
const DIVIDER_REACH = 40;
const MAX_DIVIDER = 4095;

// A chip gets the knobs whose first field it has. Further fields hold lower bits.
const KNOBS = [
    { label: "Divider", fields: ["DIVIDER_MSB", "DIVIDER_LSB.BITS"], limits: dividerLimits },
    { label: "Phase", fields: ["PHASE.STEPS"], movesSamples: true },
    { label: "Clamp start", fields: ["CLAMP_PLACEMENT"], tint: "violet" },
    { label: "Clamp length", fields: ["CLAMP_DURATION"], tint: "violet" },
    { label: "Red gain", fields: ["RED_GAIN"], tint: "red" },
    { label: "Green gain", fields: ["GREEN_GAIN"], tint: "green" },
    { label: "Blue gain", fields: ["BLUE_GAIN"], tint: "blue" },
    { label: "Red offset", fields: ["RED_OFFSET"], tint: "red" },
    { label: "Green offset", fields: ["GREEN_OFFSET"], tint: "green" },
    { label: "Blue offset", fields: ["BLUE_OFFSET"], tint: "blue" },

    { label: "Luma delay", fields: ["DELAY.YD"] },
    { label: "Blank on", fields: ["BON"] },
    { label: "Blank off", fields: ["BOF"] },
    { label: "Clamp on", fields: ["H2ON"], tint: "violet" },
    { label: "Clamp off", fields: ["H2OF"], tint: "violet" },
    { label: "V gain", fields: ["GAIN_UV.VAMP"], tint: "red" },
    { label: "Y gain", fields: ["GAIN_Y.YAMP"], tint: "green" },
    { label: "U gain", fields: ["GAIN_UV.UAMP"], tint: "blue" },
    { label: "Sync gain", fields: ["GAIN_Y.SYNAMP"] },
];

function dividerLimits(value, { htotal }) {
    const right = Math.max(Math.round(value / htotal), 1) * htotal - 1;
    return [right - DIVIDER_REACH, right + DIVIDER_REACH].map((n) => Math.min(n, MAX_DIVIDER));
}

function makeKnob(machine, { label, fields, limits, tint = "", movesSamples }, onSampling) {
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
        control.show(value, limits ? limits(value, machine.state.mode) : [0, sizes[0] - 1]);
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

function makeRegister(machine, { address, name, writable, fields }) {
    const whole = makeField(machine, name, writable);
    const parts = fields.map((field) => makeField(machine, `${name}.${field.name}`, writable));
    const number = element("span", {}, address > 0xff ? "s0" : hex(address));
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
        ...KNOBS.filter((knob) => machine.has(knob.fields[0]))
            .map((knob) => makeKnob(machine, knob, onSampling)),
        ...machine.setup.registers.map((register) => makeRegister(machine, register)),
        () => showLamps(machine.state),
    ];
    return () => views.forEach((show) => show());
}

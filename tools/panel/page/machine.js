// SPDX-License-Identifier: MIT
// The machine as the page last saw it, and the ways to change it.
import { change, isBehind, parseJson } from "./link.js";

export const hex = (byte) => byte.toString(16).padStart(2, "0");
const lowestBit = (mask) => mask & -mask;

export class Machine {
    /** @param setup from tools/panel/describe.c */
    constructor(setup) {
        this.setup = setup;
        this.state = null;
        this.verdict = null;
        this.log = { transfers: [] };
        this.values = new Map();
        this.waiters = [];

        // By "REGISTER" and by "REGISTER.FIELD"
        this.fields = new Map();
        for (const { address, name, fields } of setup.registers) {
            this.fields.set(name, { address, mask: 0xff });
            for (const field of fields) {
                this.fields.set(`${name}.${field.name}`, { address, mask: field.mask });
            }
        }
    }

    update(parts) {
        if (parts.log) {
            this.log = parseJson(parts.log);
        }
        if (parts.verdict) {
            this.verdict = parseJson(parts.verdict);
        }
        if (parts.state) {
            this.state = parseJson(parts.state);
            this.values = new Map(this.state.registers.map(({ number, value }) => [number, value]));
        }
        if (!isBehind()) {
            this.waiters = this.waiters.filter((isDone) => !isDone());
        }
    }

    /** Resolves at the first look that has all changes so far, and for which this holds. */
    until(condition = () => true) {
        return new Promise((resolve) => {
            this.waiters.push(() => {
                const holds = condition();
                if (holds) {
                    resolve();
                }
                return holds;
            });
        });
    }

    get(name) {
        const { address, mask } = this.fields.get(name);
        return (this.values.get(address) & mask) / lowestBit(mask);
    }

    largest(name) {
        const { mask } = this.fields.get(name);
        return mask / lowestBit(mask);
    }

    /** @param values by the names of registers or fields, which are written in that order */
    write(values) {
        const bytes = new Map();
        for (const [name, value] of Object.entries(values)) {
            const { address, mask } = this.fields.get(name);
            const [bits, masks] = bytes.get(address) || [0, 0];
            bytes.set(address, [bits | (value * lowestBit(mask) & mask), masks | mask]);
        }
        const writes = [...bytes].map(
            ([address, [bits, mask]]) => `${hex(address)}=${hex(bits)}/${hex(mask)}`);
        return change("poke", { writes: writes.join(" ") }, { knob: Object.keys(values).join() });
    }

    setSource(name, value) {
        return change("source", { name, value }, { knob: name });
    }
}

// SPDX-License-Identifier: MIT
// Two pictures side by side, their difference, the magnifiers, and the scope's probe.
import { lookNow, parseJson } from "./link.js";
import { byId, choice, setText } from "./widgets.js";

const NAMES = [["source", "Source"], ["pins", "Chip's pins"], ["screen", "Guest's screen"]];
const OPAQUE = 0xff000000;
const KEY_STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const SHIFT_STEPS = 16;
// A picture's pixel x, y shows the source's left + x * scale, top + y.
const IN_PLACE = { left: 0, top: 0, scale: 1 };

export const clamp = (value, min, max) => Math.min(Math.max(value, min), max);

/** Returns a function that paints pixels of three bytes on the canvas. */
function painterOf(canvas) {
    const context = canvas.getContext("2d", { alpha: false });
    let image = {};
    return ({ bytes, width, height }) => {
        if (image.width !== width || image.height !== height) {
            image = new ImageData(width, height);
            Object.assign(canvas, { width, height });
        }
        const out = new Uint32Array(image.data.buffer);
        for (let i = 0, at = 0; i < out.length; i++, at += 3) {
            out[i] = OPAQUE | bytes[at + 2] << 16 | bytes[at + 1] << 8 | bytes[at];
        }
        context.putImageData(image, 0, 0);
    };
}

class Pane {
    constructor(side) {
        this.node = byId("pane").content.firstElementChild.cloneNode(true);
        this.node.id = side;
        this.node.ariaLabel = `The ${side} picture. The arrow keys move the scope's probe.`;
        this.frame = this.node.querySelector(".frame");
        [this.paint, this.paintLens] = [...this.node.querySelectorAll("canvas")].map(painterOf);
        // The picture's true size; what is painted may be smaller.
        this.width = this.height = 1;
        this.place = IN_PLACE;
        byId("panes").append(this.node);
    }

    /** @param description from tools/panel/pictures.c */
    annotate({ width, height, isDifference, codes, lens, lensColumns }, probe, remark) {
        const { node } = this, { style } = node.querySelector(".probe");
        const bytes = Uint8Array.from(atob(lens), (character) => character.charCodeAt(0));
        Object.assign(this, { width, height });
        node.style.setProperty("--shape", width / height);
        const { x, y } = this.fromSource({ x: probe.x + 0.5, y: probe.y });
        style.top = `${100 * (y + 0.5) / height}%`;
        style.setProperty("--x", `${100 * (x + 0.5) / width}%`);
        setText(node.querySelector("figcaption"),
            [isDifference ? "difference" : `${width}×${height}`, remark]
                .filter(Boolean).join(" · "));
        setText(node.querySelector(".magnifier span"),
            codes.map((code) => `${code}`.padStart(3)).join(" "));
        this.paintLens({ bytes, width: lensColumns, height: bytes.length / 3 / lensColumns });
    }

    fromSource({ x, y }) {
        const { left, top, scale } = this.place;
        return { x: Math.floor((x - left) / scale), y: y - top };
    }

    /** In the source's picture; the column keeps its fraction. */
    placeAt({ clientX, clientY }) {
        const box = this.frame.getBoundingClientRect(), { left, top, scale } = this.place;
        return {
            x: left + scale * (clientX - box.left) / box.width * this.width,
            y: top + Math.floor((clientY - box.top) / box.height * this.height),
        };
    }
}

export class Pictures {
    constructor(machine, onProbe) {
        const { hasScreen } = machine.setup;
        this.machine = machine;
        this.onProbe = onProbe;
        this.names = { left: "source", right: hasScreen ? "screen" : "pins" };
        this.panes = { left: new Pane("left"), right: new Pane("right") };
        this.showsDifference = this.wasHeld = false;
        this.probe = this.pointer = this.description = this.standIn = this.size = null;
        this.unlabelled = null;
        this.room = {};
        new ResizeObserver(([{ contentRect: { width, height } }]) => {
            const ratio = window.devicePixelRatio;
            this.room = { width: Math.ceil(width * ratio), height: Math.ceil(height * ratio) };
        }).observe(this.panes.left.node);

        for (const [side, pane] of Object.entries(this.panes)) {
            const names = NAMES.filter(([name]) => hasScreen || name !== "screen");
            choice(byId(`${side}-choice`), names, (name) => {
                this.standIn = null;
                this.select(side, name);
            });
            this.select(side, this.names[side]);
            this.listen(pane);
        }
        byId("difference").onclick = () => this.showDifference(!this.showsDifference);
    }

    showDifference(on) {
        byId("difference").ariaPressed = this.showsDifference = on;
        lookNow();
    }

    select(side, name) {
        this.names[side] = name;
        byId(`${side}-choice`).querySelector(`[value=${name}]`).checked = true;
        lookNow();
    }

    /** A held guest's screen stands still, so meanwhile the pins take its place. */
    followHold() {
        const { held } = this.machine.state;
        if (held && !this.wasHeld && !Object.values(this.names).includes("pins")) {
            this.standIn = Object.keys(this.names).find((side) => this.names[side] === "screen");
        }
        if (this.standIn && held !== this.wasHeld) {
            // The pane keeps its label until the next look brings the other picture.
            this.names[this.standIn] = held ? "pins" : "screen";
            this.unlabelled = this.standIn;
            lookNow();
        }
        this.standIn = held ? this.standIn : null;
        this.wasHeld = held;
    }

    listen(pane) {
        pane.frame.onpointerdown = pane.frame.onpointermove = (event) => {
            this.pointer = pane.placeAt(event);
            if (event.buttons & 1) {
                this.moveProbe(this.pointer);
            }
            lookNow();
        };
        pane.frame.onpointerleave = () => {
            this.pointer = null;
            lookNow();
        };
        pane.node.onkeydown = (event) => {
            if (event.key in KEY_STEPS && this.probe) {
                const [dx, dy] = KEY_STEPS[event.key].map(
                    (step) => step * (event.shiftKey ? SHIFT_STEPS : 1));
                event.preventDefault();
                this.pointer = null;
                this.moveProbe({ x: this.probe.x + dx, y: this.probe.y + dy });
            }
        };
    }

    placeProbe({ x, y }) {
        const { width, height } = this.machine.state.mode;
        this.probe = { x: clamp(Math.floor(x), 0, width - 1), y: clamp(y, 0, height - 1) };
        this.annotate();
    }

    moveProbe(pixel) {
        this.placeProbe(pixel);
        this.onProbe();
    }

    /** Moves the probe along its row, to where the strongest edges are. */
    findEdges() {
        if (this.description && this.description.edges >= 0) {
            this.placeProbe({ ...this.probe, x: this.description.edges });
        }
    }

    query() {
        const place = this.pointer || { x: this.probe.x + 0.5, y: this.probe.y };
        const right = this.panes.right.fromSource(place);
        return { ...this.names, ...this.room, ...this.panes.left.fromSource(place),
            "right-x": right.x, "right-y": right.y, "row": this.probe.y,
            "difference": Number(this.showsDifference) };
    }

    annotate() {
        const { verdict, state } = this.machine;
        if (!this.description) {
            return;
        }
        const { equal, psnrDb } = this.description;
        const isFrozen = verdict.isFrozen && Object.values(this.names).includes("screen");
        const unequal = psnrDb === undefined ? "sizes differ" : `PSNR ${psnrDb.toFixed(1)} dB`;
        const likeness = equal ? "bit for bit" : unequal;
        setText(byId("psnr"), isFrozen ? "frozen" : likeness);
        byId("psnr").classList.toggle("equal", Boolean(equal) && !isFrozen);
        for (const [side, pane] of Object.entries(this.panes)) {
            const isScreen = this.names[side] === "screen";
            const stillness = state.held ? "held" : "frozen";
            const noDifference = this.description[side].isDifference && equal && "none";
            pane.place = isScreen ? verdict : IN_PLACE;
            pane.annotate(this.description[side], this.probe,
                isScreen && isFrozen ? stillness : noDifference);
        }
    }

    update(parts) {
        if (this.unlabelled) {
            this.select(this.unlabelled, this.names[this.unlabelled]);
            this.unlabelled = null;
        }
        for (const [side, pane] of Object.entries(this.panes)) {
            if (parts[side]) {
                pane.paint(parts[side]);
            }
        }
        if (parts.pictures) {
            this.description = parseJson(parts.pictures);
        }
        if (parts.state) {
            this.followHold();
        }
        if (parts.state || parts.pictures || parts.verdict) {
            const { width, height } = this.machine.state.mode;
            const { x, y } = this.probe || { x: width >> 1, y: height >> 1 };
            const old = this.size || { width, height };
            // In a new mode the probe keeps its place in the picture.
            this.size = { width, height };
            this.placeProbe({ x: x * width / old.width, y: Math.floor(y * height / old.height) });
        }
    }
}

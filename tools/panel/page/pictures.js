// SPDX-License-Identifier: MIT
// Two pictures side by side, their difference, the magnifiers, and the scope's probe.
import { lookNow } from "./link.js";
import { byId, choice, setText } from "./widgets.js";

const NAMES = [["source", "Source"], ["pins", "Chip's pins"], ["screen", "Guest's screen"]];
const OPAQUE = 0xff000000;
const DIFFERENCE_GAIN = 4;
// Any difference at all is lifted by this, so that the eye finds it.
const VISIBLE_CODES = 40;
const MAGNIFIER = { columns: 13, rows: 7, zoom: 8 };
const KEY_STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const SHIFT_STEPS = 16;
const PSNR_REST_MS = 120;

export const clamp = (value, min, max) => Math.min(Math.max(value, min), max);

// A picture is { bytes, width, height }, with three bytes for a pixel.

function pixelOf({ bytes, width, height }, x, y) {
    const at = 3 * (y * width + x);
    return x >= 0 && x < width && y >= 0 && y < height ? [...bytes.subarray(at, at + 3)] : null;
}

function psnrDb(a, b) {
    let squares = 0;
    for (let i = 0; i < a.length; i++) {
        squares += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return 10 * Math.log10(255 * 255 * a.length / squares);
}

function differenceOf(a, b) {
    const bytes = new Uint8Array(a.bytes.length), first = a.bytes, second = b.bytes;
    for (let i = 0; i < bytes.length; i++) {
        bytes[i] = Math.abs(first[i] - second[i]);
    }
    return { ...a, bytes, isDifference: true };
}

const BRIGHTENED = Uint8ClampedArray.from(
    { length: 256 }, (_, codes) => codes && VISIBLE_CODES + DIFFERENCE_GAIN * codes);
const UNCHANGED = Uint8ClampedArray.from({ length: 256 }, (_, code) => code);

class Pane {
    constructor(side) {
        this.node = byId("pane").content.firstElementChild.cloneNode(true);
        this.node.id = side;
        this.node.ariaLabel = `The ${side} picture. The arrow keys move the scope's probe.`;
        this.frame = this.node.querySelector(".frame");
        [this.canvas, this.lens] = this.node.querySelectorAll("canvas");
        this.context = this.canvas.getContext("2d", { alpha: false });
        this.lens.width = MAGNIFIER.columns * MAGNIFIER.zoom;
        this.lens.height = MAGNIFIER.rows * MAGNIFIER.zoom;
        this.received = this.shown = this.image = null;
        byId("panes").append(this.node);
    }

    draw(picture) {
        const { bytes, width, height } = picture;
        if (!this.image || this.image.width !== width || this.image.height !== height) {
            this.image = new ImageData(width, height);
            Object.assign(this.canvas, { width, height });
            this.node.style.setProperty("--shape", width / height);
        }
        const out = new Uint32Array(this.image.data.buffer);
        const tones = picture.isDifference ? BRIGHTENED : UNCHANGED;
        for (let i = 0, at = 0; i < out.length; i++, at += 3) {
            out[i] = OPAQUE | tones[bytes[at + 2]] << 16 | tones[bytes[at + 1]] << 8
                | tones[bytes[at]];
        }
        this.context.putImageData(this.image, 0, 0);
        this.shown = picture;
    }

    magnify({ x, y }) {
        const { columns, rows, zoom } = MAGNIFIER;
        const context = this.lens.getContext("2d");
        const tones = this.shown.isDifference ? BRIGHTENED : UNCHANGED;
        const [left, top] = [columns >> 1, rows >> 1];
        for (let row = 0; row < rows; row++) {
            for (let column = 0; column < columns; column++) {
                const pixel = pixelOf(this.shown, x + column - left, y + row - top) || [0, 0, 0];
                context.fillStyle = `rgb(${pixel.map((code) => tones[code])})`;
                context.fillRect(column * zoom, row * zoom, zoom, zoom);
            }
        }
        context.strokeStyle = "#ffc24b";
        context.strokeRect(left * zoom - 0.5, top * zoom - 0.5, zoom + 1, zoom + 1);
        const codes = (pixelOf(this.shown, x, y) || []).map((code) => `${code}`.padStart(3));
        setText(this.lens.nextElementSibling, codes.join(" "));
    }

    pixelAt({ clientX, clientY }) {
        const box = this.frame.getBoundingClientRect();
        return {
            x: Math.floor((clientX - box.left) / box.width * this.canvas.width),
            y: Math.floor((clientY - box.top) / box.height * this.canvas.height),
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
        this.probe = this.pointer = this.psnrTimer = this.standIn = null;

        for (const [side, pane] of Object.entries(this.panes)) {
            const names = NAMES.filter(([name]) => hasScreen || name !== "screen");
            choice(byId(`${side}-choice`), names, (name) => {
                this.standIn = null;
                this.select(side, name);
            });
            this.select(side, this.names[side]);
            this.listen(pane);
        }
        byId("difference").onclick = ({ target }) => {
            target.ariaPressed = this.showsDifference = !this.showsDifference;
            this.update({ right: this.panes.right.received });
        };
    }

    select(side, name) {
        this.names[side] = name;
        byId(`${side}-choice`).querySelector(`[value=${name}]`).checked = true;
        this.annotate();
        lookNow();
    }

    /** A held guest's screen stands still, so meanwhile the pins take its place. */
    followHold() {
        const { held } = this.machine.state;
        if (held && !this.wasHeld && !Object.values(this.names).includes("pins")) {
            this.standIn = Object.keys(this.names).find((side) => this.names[side] === "screen");
        }
        if (this.standIn && held !== this.wasHeld) {
            this.select(this.standIn, held ? "pins" : "screen");
        }
        this.standIn = held ? this.standIn : null;
        this.wasHeld = held;
    }

    listen(pane) {
        pane.frame.onpointerdown = pane.frame.onpointermove = (event) => {
            this.pointer = pane.pixelAt(event);
            if (event.buttons & 1) {
                this.moveProbe(this.pointer);
            }
            this.annotate();
        };
        pane.frame.onpointerleave = () => {
            this.pointer = null;
            this.annotate();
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
        this.probe = { x: clamp(x, 0, width - 1), y: clamp(y, 0, height - 1) };
        this.annotate();
    }

    moveProbe(pixel) {
        this.placeProbe(pixel);
        this.onProbe();
    }

    /** The column of the probe's row around which there are the strongest edges */
    findEdges(reach) {
        const picture = this.panes.left.received;
        let best = { x: this.probe.x, sum: 0 }, sum = 0;
        const step = (x) => {
            const [a, b] = [x - 1, x].map((column) => pixelOf(picture, column, this.probe.y));
            return a && b ? a.reduce((all, code, i) => all + (code - b[i]) ** 2, 0) : 0;
        };
        for (let x = -reach; picture && x < picture.width; x++) {
            sum += step(x + reach) - step(x - reach);
            // An edge in the middle counts twice, so that a lone one ends up there.
            if (sum + step(x) > best.sum) {
                best = { x, sum: sum + step(x) };
            }
        }
        return best.x;
    }

    query() {
        return this.names;
    }

    areComparable() {
        const [a, b] = [this.panes.left.received, this.panes.right.received];
        return Boolean(a && b) && a.width === b.width && a.height === b.height;
    }

    showPsnr() {
        const { left, right } = this.panes;
        const db = this.areComparable() ? psnrDb(left.received.bytes, right.received.bytes) : NaN;
        const text = Number.isFinite(db) ? `PSNR ${db.toFixed(1)} dB` : "bit for bit";
        setText(byId("psnr"), Number.isNaN(db) ? "sizes differ" : text);
        byId("psnr").classList.toggle("equal", db === Infinity);
        this.psnrTimer = null;
    }

    annotate() {
        for (const [side, pane] of Object.entries(this.panes)) {
            if (!pane.shown) {
                continue;
            }
            const { width, height, isDifference } = pane.shown;
            const isHeld = this.names[side] === "screen" && this.machine.state.held;
            const { style } = pane.node.querySelector(".probe");
            style.top = `${100 * (this.probe.y + 0.5) / height}%`;
            style.setProperty("--x", `${100 * (this.probe.x + 0.5) / width}%`);
            setText(pane.node.querySelector("figcaption"),
                (isDifference ? `difference ×${DIFFERENCE_GAIN}` : `${width}×${height}`)
                + (isHeld ? " · held" : ""));
            pane.magnify(this.pointer || this.probe);
        }
    }

    update(parts) {
        const { left, right } = this.panes;
        if (parts.left || parts.right) {
            left.received = parts.left || left.received;
            right.received = parts.right || right.received;
            if (parts.left) {
                left.draw(parts.left);
            }
            if (this.showsDifference && this.areComparable()) {
                right.draw(differenceOf(left.received, right.received));
            } else if (right.shown !== right.received) {
                right.draw(right.received);
            }
            this.psnrTimer = this.psnrTimer || setTimeout(() => this.showPsnr(), PSNR_REST_MS);
        }
        if (parts.state) {
            this.followHold();
        }
        if (parts.state || parts.left || parts.right) {
            const { width, height } = this.machine.state.mode;
            this.placeProbe(this.probe || { x: width >> 1, y: height >> 1 });
        }
    }
}

// SPDX-License-Identifier: MIT
// The scope's window, and the ways to move it. Times are in pixels from the line's Hsync.
import { isBehind, lookNow, parseJson } from "./link.js";
import { clamp } from "./pictures.js";
import { CODES_PITCH, drawScope, plotArea } from "./scope-drawing.js";
import { byId, element, setText } from "./widgets.js";

const MIN_SPAN = 3;
const CLOSE_SAMPLES = 14;
const SAMPLES_VISIBLE_SPAN = 80;
const MAX_LINES = 100;
const KEY_ZOOM = 1.5;
const KEY_PAN = 0.2;
const WHEEL_DOUBLING = 250;
// While only the picture moves, the time is better spent on that.
const REST_MS = 100;
const FLOATS_PER_SAMPLE = 7;

const around = (x, { hsync, hback }, span) => ({ from: hsync + hback + x + 0.5 - span / 2, span });

// Each gives the window for a mode, the probe's column, and the span that shows codes.
const VIEWS = {
    Vertical({ htotal, vfront, vsync, vback }) {
        const before = Math.min(vfront, 10) + 3, after = vsync + Math.min(vback, 32) + 3;
        return { from: -before * htotal, span: (before + after) * htotal, vertical: 1 };
    },
    Line: ({ htotal }) => ({ from: -0.03 * htotal, span: 1.06 * htotal }),
    Porch({ htotal, hsync, hback }) {
        const left = hsync + Math.max(hback, 0);
        return { from: -0.02 * htotal, span: left + 0.1 * htotal };
    },
    Pixels: (mode, x, closeSpan) => around(x, mode, closeSpan),
};

function parseWaves(bytes, points) {
    const numbers = new Float32Array(bytes.slice().buffer);
    const samples = [];
    for (let at = 3 * points; at < numbers.length; at += FLOATS_PER_SAMPLE) {
        samples.push({
            time: numbers[at],
            mv: [numbers[at + 1], numbers[at + 2], numbers[at + 3]],
            codes: [numbers[at + 4], numbers[at + 5], numbers[at + 6]],
        });
    }
    const traces = [0, 1, 2].map((i) => numbers.subarray(i * points, (i + 1) * points));
    return { traces, samples };
}

export class Scope {
    constructor(machine, pictures) {
        this.machine = machine;
        this.pictures = pictures;
        this.canvas = byId("scope-canvas");
        this.description = this.waves = null;
        this.asked = { text: "", ms: 0 };
        // Either the name of a view, which follows the mode, or a window of the user's own
        this.view = "Line";
        this.modeText = "";
        this.samplePitch = 1;

        byId("scope-views").append(
            ...Object.keys(VIEWS).map(
                (name) => element("button", { onclick: () => this.show(name) }, name)),
            element("button", {
                title: "Zoom in on the strongest edges of this line",
                onclick: () => this.showEdges(),
            }, "Find edge"));
        this.show(this.view);
        this.listen();
        new ResizeObserver(() => this.draw()).observe(this.canvas);
    }

    listen() {
        const { canvas } = this;
        const partOf = (x) => (x - plotArea(canvas).left) / plotArea(canvas).width;
        canvas.addEventListener("wheel", (event) => {
            event.preventDefault();
            this.zoom(2 ** (event.deltaY / WHEEL_DOUBLING), partOf(event.offsetX));
        }, { passive: false });
        canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
        canvas.onpointermove = (event) => {
            if (event.buttons & 1 && event.movementX) {
                this.zoom(1, 0, -event.movementX / plotArea(canvas).width);
            }
        };
        const keys = {
            "+": () => this.zoom(1 / KEY_ZOOM, 0.5),
            "=": () => this.zoom(1 / KEY_ZOOM, 0.5),
            "-": () => this.zoom(KEY_ZOOM, 0.5),
            "ArrowLeft": () => this.zoom(1, 0, -KEY_PAN),
            "ArrowRight": () => this.zoom(1, 0, KEY_PAN),
            "ArrowUp": () => this.stepRow(-1),
            "ArrowDown": () => this.stepRow(1),
        };
        canvas.onkeydown = (event) => {
            if (event.key in keys && !event.ctrlKey && !event.altKey && !event.metaKey) {
                event.preventDefault();
                keys[event.key]();
            }
        };
    }

    window() {
        const { view, machine, pictures } = this;
        const samples = Math.min(CLOSE_SAMPLES, plotArea(this.canvas).width / CODES_PITCH - 1);
        const closeSpan = Math.max(samples * this.samplePitch, 1);
        return typeof view === "string"
            ? VIEWS[view](machine.state.mode, pictures.probe.x, closeSpan) : view;
    }

    show(view) {
        this.view = view;
        for (const button of byId("scope-views").children) {
            button.ariaPressed = button.textContent === view;
        }
        this.draw();
        lookNow();
    }

    /** @param fixed the part of the width that stays in place; @param pan in widths */
    zoom(factor, fixed, pan = 0) {
        const { htotal, vtotal } = this.machine.state.mode;
        const old = this.window(), reach = Math.min(MAX_LINES, (vtotal >> 1) - 1) * htotal;
        const span = clamp(old.span * factor, MIN_SPAN, reach);
        const from = clamp(old.from + fixed * (old.span - span) + pan * span, -reach, reach);
        this.show({ from, span, vertical: old.vertical });
    }

    stepRow(rows) {
        const { x, y } = this.pictures.probe;
        this.pictures.placeProbe({ x, y: y + rows });
        lookNow();
    }

    showEdges() {
        this.pictures.findEdges();
        this.show("Pixels");
    }

    /** Gets close enough to see the samples move. */
    showSampling() {
        if (this.window().span > SAMPLES_VISIBLE_SPAN) {
            this.showEdges();
        }
    }

    followProbe() {
        const { span, vertical } = this.window(), { mode } = this.machine.state;
        if (vertical) {
            this.show("Line");
        } else if (typeof this.view !== "string" && span < mode.width) {
            this.show(around(this.pictures.probe.x, mode, span));
        } else {
            this.show(this.view);
        }
    }

    /** A window of the user's own would lie anywhere in another mode. */
    followMode() {
        const { mode } = this.machine.state, { view } = this;
        const text = [mode.width, mode.hsync, mode.hback, mode.htotal, mode.vtotal].join();
        if (text !== this.modeText && typeof view !== "string") {
            const close = view.span < mode.width && around(this.pictures.probe.x, mode, view.span);
            this.show(view.vertical ? "Vertical" : close || "Line");
        }
        this.modeText = text;
    }

    query() {
        const { from, span, vertical = 0 } = this.window();
        const first = Math.floor(from);
        const query = { row: this.pictures.probe.y, vertical, from: first,
            span: Math.ceil(from + span) - first };
        const asked = { text: JSON.stringify(query), ms: performance.now() };
        if (asked.text === this.asked.text && asked.ms - this.asked.ms < REST_MS && !isBehind()) {
            return {};
        }
        this.asked = asked;
        return query;
    }

    update(parts) {
        if (parts.state) {
            this.followMode();
        }
        if (parts.scope) {
            this.description = parseJson(parts.scope);
        }
        if (parts.waves) {
            this.waves = parseWaves(parts.waves.bytes, this.description.points);
            const [first, second] = this.waves.samples;
            if (second) {
                // Rounded, or jitter would keep the window moving.
                this.samplePitch = Number((second.time - first.time).toPrecision(2));
            }
        }
        if (parts.scope || parts.waves || parts.state) {
            this.draw();
        }
    }

    draw() {
        if (!this.waves) {
            return;
        }
        const { state, setup } = this.machine, view = this.window();
        const { row, line } = this.description;
        const ns = view.span * state.mode.pixelFs / 1e6;
        setText(byId("scope-where"), [
            view.vertical ? "vertical interval" : `row ${row} (line ${line})`,
            ns < 1000 ? `${ns.toFixed(0)} ns` : `${Number((ns / 1000).toPrecision(3))} µs`,
        ].join(" · "));
        drawScope(this.canvas, {
            ...this.description, ...this.waves, view,
            mode: state.mode, source: state.source, fieldPin: setup.fieldPin,
            probeColumn: this.pictures.probe.x,
        });
    }
}

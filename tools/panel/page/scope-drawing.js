// SPDX-License-Identifier: MIT
// Draws what the chip's own sampler gave. Nothing here computes a voltage or a code.

const MARGIN = { left: 78, right: 40, top: 6, bottom: 20 };
const LANE_HEIGHT = 17;
const WIDE_LANE_HEIGHT = 27;
const CODES_HEIGHT = 16;
const GAP = 5;
// Screen pixels between samples, from which on they get dots, and their codes
const DOTS_PITCH = 5;
export const CODES_PITCH = 24;
const STRAIGHT_MV = 0.3;
const MAX_STRAIGHT_POINTS = 16;
const MIN_TICK_PITCH = 60;
// A window of more lines is taken for a view of the vertical interval.
const WIDE_LINES = 3;

const CHANNELS = ["#ff6b6b", "#51e08a", "#5aa9ff"];
const INK = {
    glass: "#070a0f", grid: "#18212e", dim: "#8d9cb2", text: "#dfe7f1",
    sync: "#4cc9f0", clamp: "#c39bff", coast: "#ffc24b", probe: "#ffc24b",
};
const FONT = '10.5px ui-monospace, "DejaVu Sans Mono", monospace';

export function plotArea(canvas) {
    return { left: MARGIN.left, width: canvas.clientWidth - MARGIN.left - MARGIN.right };
}

class Drawing {
    constructor(canvas, data) {
        const ratio = window.devicePixelRatio;
        const size = { width: Math.round(canvas.clientWidth * ratio),
            height: Math.round(canvas.clientHeight * ratio) };
        if (canvas.width !== size.width || canvas.height !== size.height) {
            Object.assign(canvas, size);
        }
        Object.assign(this, plotArea(canvas));
        this.data = data;
        this.right = this.left + this.width;
        this.bottom = canvas.clientHeight - MARGIN.bottom;
        this.isWide = data.view.span > WIDE_LINES * data.mode.htotal;
        const { samples } = data, last = samples.length - 1;
        this.pitch = last > 0 ? (this.x(samples[last].time) - this.x(samples[0].time)) / last : 0;

        this.pen = canvas.getContext("2d", { alpha: false });
        this.pen.setTransform(ratio, 0, 0, ratio, 0, 0);
        Object.assign(this.pen, { font: FONT, textBaseline: "middle", lineJoin: "bevel" });
        this.box(INK.glass, 0, 0, canvas.clientWidth, canvas.clientHeight);
    }

    x(time) {
        const { from, span } = this.data.view;
        return this.left + (time - from) / span * this.width;
    }

    /** The same, but within the plot */
    xInside(time) {
        return Math.min(Math.max(this.x(time), this.left), this.right);
    }

    box(colour, x, y, width, height) {
        this.pen.fillStyle = colour;
        this.pen.fillRect(x, y, width, height);
    }

    text(colour, words, x, y, textAlign = "left") {
        Object.assign(this.pen, { fillStyle: colour, textAlign });
        this.pen.fillText(words, x, y);
    }

    /** Strokes the path that trace() makes, cut off at the plot's sides. */
    stroke(strokeStyle, lineWidth, trace) {
        const { pen } = this;
        pen.save();
        pen.beginPath();
        pen.rect(this.left, 0, this.width, this.bottom);
        pen.clip();
        pen.beginPath();
        trace(pen);
        Object.assign(pen, { strokeStyle, lineWidth });
        pen.stroke();
        pen.restore();
    }

    /** Counts lines in a wide window, and otherwise the picture's columns. */
    drawAxis() {
        const { view, mode, line } = this.data;
        const unit = this.isWide ? mode.htotal : 1;
        const middleLine = Math.floor((view.from + view.span / 2) / mode.htotal);
        const origin = this.isWide ? -line * unit
            : middleLine * mode.htotal + mode.hsync + mode.hback;
        const least = MIN_TICK_PITCH * view.span / unit / this.width;
        const decade = 10 ** Math.max(Math.floor(Math.log10(least)), 0);
        const step = [1, 2, 5, 10].map((n) => n * decade).find((n) => n >= least);
        const y = this.bottom + MARGIN.bottom / 2 + 1;
        for (let tick = Math.ceil((view.from - origin) / unit / step) * step;
            origin + tick * unit <= view.from + view.span; tick += step) {
            const x = Math.round(this.x(origin + tick * unit));
            // Close up, the only upright lines are those of the samples.
            const top = this.pitch >= DOTS_PITCH ? this.bottom - 2 : MARGIN.top;
            this.box(INK.grid, x, top, 1, this.bottom - top + 3);
            this.text(INK.dim, tick + 0, x, y, "center");
        }
        this.text(INK.dim, this.isWide ? "line" : "column", 8, y);
    }

    /** A bar above the probe's column, and a tint on it if it is wide enough */
    drawProbe() {
        const { mode, probeColumn } = this.data;
        const start = mode.hsync + mode.hback + probeColumn;
        const [from, to] = [this.xInside(start), this.xInside(start + 1)];
        if (to > this.left && from < this.right) {
            this.box(`${INK.probe}20`, from, MARGIN.top, to - from, this.bottom - MARGIN.top);
            this.box(INK.probe, from, 1, Math.max(to - from, 2), 3);
        }
    }

    drawBands(name, colour) {
        const { edges } = this.data.lanes[name];
        for (let i = 0; i < edges.length; i += 2) {
            const [from, to] = [this.xInside(edges[i]), this.xInside(edges[i + 1])];
            this.box(`${colour}28`, from, MARGIN.top, Math.max(to - from, 1),
                this.bottom - MARGIN.top);
        }
    }

    drawLane([name, label, colour], top, height) {
        const { edges, inverted } = this.data.lanes[name];
        const levels = [top + height - 3.5, top + 3.5].map((y) => Math.floor(y) + 0.5);
        const [rest, active] = inverted ? levels.reverse() : levels;
        this.text(colour, label, 8, top + height / 2);
        this.stroke(colour, 1, (pen) => {
            pen.moveTo(this.left - 2, rest);
            edges.forEach((time, i) => {
                const x = Math.floor(Math.min(Math.max(this.x(time), 0), this.right + 2)) + 0.5;
                pen.lineTo(x, i % 2 ? active : rest);
                pen.lineTo(x, i % 2 ? rest : active);
            });
            pen.lineTo(this.right + 2, rest);
        });
    }

    /** The voltages at a strip's bottom and top. They hold still while a knob is turned. */
    scaleOf(channel) {
        const { source, traces, lowestMv, highestMv } = this.data;
        const white = Math.max(Number(source["level-mv"]), 100);
        const isChroma = source.encoding === "ypbpr" && channel !== 1;
        const usual = isChroma ? [-0.65 * white, 0.65 * white] : [-0.12 * white, 1.15 * white];
        const room = 0.06 * white;
        return [
            Math.min(usual[0], Math.min(lowestMv[channel], ...traces[channel]) - room),
            Math.max(usual[1], Math.max(highestMv[channel], ...traces[channel]) + room),
        ];
    }

    drawRange(channel, y) {
        const { lowestMv, highestMv } = this.data;
        const colour = CHANNELS[channel];
        const [low, high] = [lowestMv[channel], highestMv[channel]];
        if (low === high) {
            return;
        }
        this.box(`${colour}12`, this.left, y(high), this.width, y(low) - y(high));
        for (const [mv, code] of [[low, 0], [high, 255]]) {
            this.box(`${colour}48`, this.left, Math.round(y(mv)), this.width, 1);
            this.text(INK.dim, `${Math.round(mv) + 0} mV`, this.left - 5, y(mv), "right");
            this.text(colour, code, this.right + 6, y(mv));
        }
    }

    drawSamples(channel, y, middle) {
        const { pen } = this;
        for (const { time, mv, codes } of this.data.samples) {
            const x = this.x(time), at = y(mv[channel]);
            if (x < this.left || x > this.right) {
                continue;
            }
            pen.beginPath();
            pen.arc(x, at, Math.min(this.pitch / 4, 3.2), 0, 2 * Math.PI);
            pen.fillStyle = "#fff";
            pen.fill();
            if (this.pitch >= CODES_PITCH) {
                const labelY = at + (at < middle ? 13 : -12);
                const width = pen.measureText(codes[channel]).width + 4;
                this.box(`${INK.glass}d0`, x - width / 2, labelY - 7, width, 13);
                this.text(INK.text, codes[channel], x, labelY, "center");
            }
        }
    }

    drawChannel(channel, top, height) {
        const { traces, from, span, source } = this.data;
        const [min, max] = this.scaleOf(channel);
        const y = (mv) => top + height * (max - mv) / (max - min);
        const trace = traces[channel];
        const names = source.encoding === "ypbpr" ? ["Pr", "Y", "Pb"] : ["R", "G", "B"];

        this.text(CHANNELS[channel], names[channel], 8, top + height / 2);
        this.drawRange(channel, y);
        const points = [...trace].map(
            (mv, i) => [this.x(from + i * span / trace.length), y(mv)]);
        if (this.pitch >= DOTS_PITCH) {
            // Only the corners count, and the rest would take long to draw.
            const isCorner = (_, i) => !(Math.abs(trace[i - 1] - 2 * trace[i] + trace[i + 1])
                < STRAIGHT_MV) || i % MAX_STRAIGHT_POINTS === 0;
            this.stroke(CHANNELS[channel], 2, (pen) => {
                points.filter(isCorner).forEach((point) => pen.lineTo(...point));
            });
            this.drawSamples(channel, y, top + height / 2);
        } else {
            this.drawEnvelope(CHANNELS[channel], points);
        }
    }

    /** A bar for each column of the screen, which is far quicker than a stroke through them. */
    drawEnvelope(colour, points) {
        let [column, low] = points[0], high = low;
        this.pen.fillStyle = colour;
        for (const [x, y] of points) {
            [low, high] = [Math.min(low, y), Math.max(high, y)];
            if (Math.floor(x) > column) {
                const [from, to] = [Math.max(column, this.left), Math.min(x, this.right)];
                this.pen.fillRect(Math.floor(from), Math.round(low),
                    Math.max(Math.floor(to) - Math.floor(from), 0), Math.round(high - low) + 1);
                [column, low, high] = [Math.floor(x), y, y];
            }
        }
    }

    /** A line at each sampling instant, down to a cell in the colour of its codes */
    drawCodes(top) {
        const { samples, source } = this.data;
        const isClose = this.pitch >= DOTS_PITCH;
        const stride = Math.max(Math.floor(1 / this.pitch), 1);
        this.text(INK.dim, "codes", 8, top + CODES_HEIGHT / 2);
        for (let i = 0; i < samples.length; i += stride) {
            const { time, codes } = samples[i];
            const x = this.x(time), reach = stride * this.pitch / 2 + (isClose ? -1 : 0.5);
            const [from, to] = [Math.max(x - reach, this.left), Math.min(x + reach, this.right)];
            const colour = source.encoding === "ypbpr" ? codes.map(() => codes[1]) : codes;
            if (isClose && x >= this.left && x <= this.right) {
                this.box("#ffffff30", x - 0.5, MARGIN.top, 1, top - MARGIN.top);
            }
            if (to > from) {
                this.box(`rgb(${colour})`, from, top, to - from, CODES_HEIGHT);
            }
        }
    }

    chooseLanes() {
        const { source, separating, fieldPin } = this.data;
        const cable = {
            separate: [["hsync", "Hsync", INK.sync], ["vsync", "Vsync", INK.sync]],
            composite: [["hsync", "Csync", INK.sync]],
        }[source.sync] || [];
        const sliced = ["sliced", "to PLL", INK.text], clamp = ["clamp", "clamp", INK.clamp];
        const field = ["field", separating ? "separator" : fieldPin.toUpperCase(), INK.text];
        return this.isWide ? [...cable, sliced, field, ["coast", "coast", INK.coast], clamp]
            : [cable[0] || sliced, clamp];
    }

    draw() {
        const lanes = this.chooseLanes(), channels = this.isWide ? [1] : [0, 1, 2];
        const laneHeight = this.isWide ? Math.min(WIDE_LANE_HEIGHT, this.bottom / 10) : LANE_HEIGHT;
        const lanesTop = this.bottom - lanes.length * laneHeight;
        const codesTop = lanesTop - (this.isWide ? 0 : CODES_HEIGHT + GAP);
        const stripHeight = (codesTop - MARGIN.top) / channels.length;

        this.drawAxis();
        this.drawBands("coast", INK.coast);
        if (!this.isWide) {
            this.drawBands("clamp", INK.clamp);
            this.drawCodes(codesTop);
        }
        if (!this.data.view.vertical) {
            this.drawProbe();
        }
        channels.forEach((channel, i) => {
            this.drawChannel(channel, MARGIN.top + i * stripHeight, stripHeight - GAP);
        });
        lanes.forEach((lane, i) => this.drawLane(lane, lanesTop + i * laneHeight, laneHeight));
        if (this.data.source.connected !== "on") {
            this.text(INK.text, "no signal", this.left + this.width / 2, MARGIN.top + 16, "center");
        }
    }
}

/** @param data the scope's description and waves, the view, and what the source is set to */
export function drawScope(canvas, data) {
    new Drawing(canvas, data).draw();
}

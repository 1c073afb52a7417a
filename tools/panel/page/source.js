// SPDX-License-Identifier: MIT
// The source's controls, and pictures that are dropped on the page.
import { change, Refusal } from "./link.js";
import {
    attempt, byId, checkbox, choice, element, labelled, menu, say, setText, slider, textField,
} from "./widgets.js";

const LEVEL_MV = [0, 1200];
const LABELS = { rgb: "RGB", ypbpr: "YPbPr", composite: "comp." };
const MODE_GROUPS = {
    rated: "Standard modes",
    machines: "Computers and consoles",
    unrated: "Standard modes beyond the chip's ratings",
};

const option = (value) => element("option", { value }, value);

function modeMenu(modes, onChange) {
    const groups = Object.entries(MODE_GROUPS).map(([group, label]) => element(
        "optgroup", { label },
        ...modes.filter((mode) => mode.group === group).map((mode) => option(mode.name))));
    const other = element("option", { disabled: true, hidden: true });
    const control = menu("source-mode", [other, ...groups], onChange);
    return {
        node: control.node,
        show(name) {
            setText(other, modes.some((mode) => mode.name === name) ? "" : name);
            control.show(name);
        },
    };
}

function anyProperty({ name, type, choices }, onChange) {
    const id = `property-${name}`;
    if (type === "choice" || type === "bool") {
        return menu(id, (type === "bool" ? ["on", "off"] : choices).map(option), onChange);
    }
    // As a monitor's menu writes it: 1024×768 60Hz
    const asName = (text) => text.replace(
        /^(\d+) *[x×] *(\d+i?)[ @]+([\d.]+) *(?:Hz)?$/i, "$1x$2@$3");
    return textField({ id }, (text) => onChange(name === "mode" ? asName(text) : text));
}

function takeDrops(machine, onPicture) {
    const show = attempt(async ([file, ...others]) => {
        const limit = machine.setup.maxUploadBytes;
        if (!file) {
            throw new Refusal("That is not a file. Save the picture first, and drop the file.");
        }
        if (file.size > limit) {
            throw new Refusal(`${file.name} is larger than ${limit / 2 ** 20} MiB. `
                + "Give it to vidadc run on the command line instead.");
        }
        const body = await file.arrayBuffer().catch(() => {
            throw new Refusal(`${file.name} cannot be read as a file.`);
        });
        await change("picture", { name: file.name }, { body });
        onPicture();
        if (others.length) {
            say(`The source shows one picture at a time, so it took only ${file.name}.`);
        }
    });
    const highlight = (on) => document.body.classList.toggle("dropping", on);

    byId("choose").onclick = () => byId("file").click();
    byId("file").onchange = ({ target }) => show([...target.files]).then(() => {
        target.value = "";
    });
    document.ondragover = (event) => {
        event.preventDefault();
        highlight(true);
    };
    document.ondragleave = () => highlight(false);
    document.ondrop = (event) => {
        event.preventDefault();
        highlight(false);
        show([...event.dataTransfer.files]);
    };
}

/** Returns the function that shows a new state. */
export function makeSource(machine, onPicture) {
    const { properties, modes } = machine.setup;
    const setter = (name) => attempt((value) => machine.setSource(name, value));
    const choicesOf = (name) => properties.find((property) => property.name === name).choices;
    const buttons = (name) => choice(element("div", { id: `source-${name}` }),
        choicesOf(name).map((value) => [value, LABELS[value] || value]), setter(name));

    const cable = checkbox(byId("source-connected"),
        (on) => setter("connected")(on ? "on" : "off"));
    const mode = modeMenu(modes, setter("mode"));
    const level = slider("source-level-mv", " mV", setter("level-mv"));
    const pattern = menu("source-pattern", [
        element("option", { value: "", disabled: true, hidden: true }, "(a picture)"),
        ...choicesOf("pattern").map(option),
    ], setter("pattern"));
    const plain = new Map(["sync", "encoding", "quality"].map((name) => [name, buttons(name)]));
    byId("source-controls").append(
        labelled("Mode", mode),
        labelled("Sync", plain.get("sync")),
        labelled("Encoding", plain.get("encoding")),
        labelled("Quality", plain.get("quality")),
        labelled("Level", level),
        labelled("Pattern", pattern));

    const shownAbove = [...plain.keys(), "connected", "pattern"];
    for (const property of properties) {
        const { name, type, help } = property;
        if (!shownAbove.includes(name) && (type !== "text" || name === "mode")) {
            plain.set(name, anyProperty(property, setter(name)));
            byId("source-more").append(labelled(name, plain.get(name), { title: help }));
        }
    }
    takeDrops(machine, onPicture);

    const invitation = byId("choose").textContent;
    return () => {
        const { source } = machine.state;
        cable.show(source.connected === "on");
        setText(byId("cable-text"), source.connected === "on" ? "Cable in" : "Cable out");
        mode.show(machine.state.mode.name);
        level.show(Number(source["level-mv"]), LEVEL_MV);
        pattern.show(source.picture ? "" : source.pattern);
        setText(byId("choose"), source.picture || invitation);
        plain.forEach((control, name) => control.show(source[name]));
    };
}

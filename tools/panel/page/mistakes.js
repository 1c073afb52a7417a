// SPDX-License-Identifier: MIT
// The menu that makes the mistakes of docs/reference/mistakes.md.
import { change } from "./link.js";
import { attempt, byId, element, say, setText } from "./widgets.js";

const NO_MISTAKE = "No mistake";

async function choose(machine, name, cause) {
    const hadOne = machine.state.mistake.name;
    await change("mistake", { name: name === NO_MISTAKE ? "" : name });
    await machine.until();
    if (machine.state.mistake.isPending) {
        say("The guest is adjusting to the source…", { lasting: true });
        await machine.until(() => !machine.state.mistake.isPending);
    }
    const { mistake, isHeldForWrites } = machine.state;
    if (name === NO_MISTAKE) {
        say(`${name}. ${hadOne ? "The last one is undone." : "There was none to undo."}`);
    } else {
        // Meanwhile another may have been chosen, even in another tab.
        say(mistake.name !== name ? ""
            : `${name}. ${cause}${isHeldForWrites ? " The guest is held meanwhile." : ""}`);
    }
}

/** Returns the function that shows a new state. */
export function makeMistakes(machine, onChoice) {
    const list = byId("mistakes"), opener = byId("mistakes-button");
    const invitation = opener.textContent;
    const buttons = new Map();
    for (const { name, cause } of [...machine.setup.mistakes,
        { name: NO_MISTAKE, cause: "Puts back the source and the registers." }]) {
        buttons.set(name, element("button", {
            popoverTargetElement: list,
            onclick: attempt(() => {
                onChoice();
                return choose(machine, name, cause);
            }),
        }, element("b", {}, name), element("span", {}, cause)));
    }
    list.append(...buttons.values());
    return () => {
        const present = machine.state.mistake.name;
        setText(opener, present ? `Mistake: ${present} ▾` : invitation);
        opener.classList.toggle("present", Boolean(present));
        buttons.forEach((button, name) => button.classList.toggle("present", name === present));
    };
}

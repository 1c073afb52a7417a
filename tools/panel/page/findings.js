// SPDX-License-Identifier: MIT
// The findings, the most severe first, each with the button that cures it.
import { change } from "./link.js";
import { attempt, byId, element, setText } from "./widgets.js";

const SEVERITIES = ["error", "warning", "note"];

function explainNone({ source, isBusSilent }) {
    if (source.connected !== "on") {
        return "There is no signal to judge the registers by.";
    }
    return isBusSilent ? "The registers are judged once a transfer has arrived."
        : "The registers suit the signal.";
}

function tally(findings) {
    return SEVERITIES.map((name) => [findings.filter((f) => f.severity === name).length, name])
        .filter(([count]) => count)
        .map(([count, name]) => `${count} ${name}${count > 1 ? "s" : ""}`)
        .join(", ");
}

function makeItem({ id, severity, writes }) {
    const cure = element("button", { ariaLabel: `Cure ${id}` }, "Cure");
    // The second half of a double click would meet another finding, or none.
    cure.onclick = attempt(async ({ detail }) => detail > 1 || change("cure", { id }));
    const item = element("li", { className: severity },
        element("span", {}, element("b", {}, id), element("small", {}, severity)),
        writes.length ? cure : "", element("p"));
    item.dataset.id = id;
    return item;
}

/** Returns the function that shows a new state. */
export function makeFindings(machine) {
    const list = byId("findings");
    let shown = null;
    return () => {
        const rank = (finding) => SEVERITIES.indexOf(finding.severity);
        // They would blame the reset values for a fault of the bus.
        const findings = machine.state.isBusSilent ? []
            : [...machine.state.findings].sort((a, b) => rank(a) - rank(b));

        // A text may change in every frame, and must not take the button from under a click.
        const outline = findings.map((f) => `${f.id} ${f.severity} ${!f.writes.length}`).join();
        if (outline !== shown) {
            const hadFocus = list.contains(document.activeElement);
            shown = outline;
            list.replaceChildren(...findings.map(makeItem));
            if (!findings.length) {
                list.append(element("li", { className: "healthy" }, element("p")));
            }
            if (hadFocus) {
                (list.querySelector("button") || Object.assign(list, { tabIndex: -1 })).focus();
            }
        }
        const texts = findings.length ? findings.map((finding) => finding.text)
            : [explainNone(machine.state)];
        texts.forEach((text, i) => setText(list.children[i].lastChild, text));
        setText(byId("tally"), tally(findings) || "none");
        byId("tally").className = findings.length ? findings[0].severity : "healthy";
    };
}

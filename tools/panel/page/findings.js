// SPDX-License-Identifier: MIT
// The findings, the most severe first, each with the button that cures it.
import { attempt, byId, element, setText } from "./widgets.js";

const SEVERITIES = ["error", "warning", "note"];

function tally(findings) {
    return SEVERITIES.map((name) => [findings.filter((f) => f.severity === name).length, name])
        .filter(([count]) => count)
        .map(([count, name]) => `${count} ${name}${count > 1 ? "s" : ""}`)
        .join(", ");
}

function makeItem(machine, { id, severity, writes }) {
    const cure = element("button", { ariaLabel: `Cure ${id}` }, "Cure");
    cure.onclick = attempt(() => machine.cure(id));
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
        const findings = [...machine.state.findings].sort((a, b) => rank(a) - rank(b));
        const isPlugged = machine.state.source.connected === "on";

        // A text may change in every frame, and must not take the button from under a click.
        const outline = findings.map((f) => `${f.id} ${f.severity} ${!f.writes.length}`).join();
        if (outline !== shown) {
            const hadFocus = list.contains(document.activeElement);
            shown = outline;
            list.replaceChildren(...findings.map((finding) => makeItem(machine, finding)));
            if (!findings.length) {
                list.append(element("li", { className: "healthy" }, element("p")));
            }
            if (hadFocus) {
                (list.querySelector("button") || Object.assign(list, { tabIndex: -1 })).focus();
            }
        }
        const texts = findings.length ? findings.map((finding) => finding.text) : [
            isPlugged ? "The registers suit the signal." : "The cable is out, so there is no "
                + "signal to judge the registers by."];
        texts.forEach((text, i) => setText(list.children[i].lastChild, text));
        setText(byId("tally"), tally(findings) || "none");
        byId("tally").className = findings.length ? findings[0].severity : "healthy";
    };
}

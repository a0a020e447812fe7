// Picks the activities and the branches of the work breakdown that keep the plan's own dates and crews.

import { button, field } from "../app/page.js";
import { fill, html } from "../common/dom.js";
import { count, nameOf } from "../common/format.js";
import { select } from "../common/parts.js";
import { keysOfKind, lockKey, partsOf } from "./terms-file.js";

const SEPARATOR = " / ";

const titleOf = ({ id, name }) => (name && name !== id ? `${name} (${id})` : id);

/** By path, the activities under each branch, in the plan's order. */
function branchesOf(activities) {
  const sizes = new Map();
  for (const { labels } of activities)
    labels?.wbs?.split(SEPARATOR).forEach((_, index, levels) => {
      const path = levels.slice(0, index + 1).join(SEPARATOR);
      sizes.set(path, (sizes.get(path) ?? 0) + 1);
    });
  return sizes;
}

/**
 * `given` are the changes that the plan was read with, and `typed` those made since. `changes()` gives the locks that
 * differ from `given`. `controls` has the button that removes each lock, by its key.
 */
export function lockForm({ activities }, given, typed) {
  const isOn = (changes) => (key) => changes[key] !== "none";
  const [before, all] = [given, { ...given, ...typed }].map((some) => keysOfKind(some, "lock").filter(isOn(some)));
  const [locks, controls, branches] = [new Set(all), new Map(), branchesOf(activities)];
  const list = html("ul.locks", { "aria-label": "Locked" });
  const problem = html("p.fault", { role: "alert" });

  function wordsFor(key) {
    const [, by, name] = partsOf(key);
    if (by === "wbs") return `${name}, ${count(branches.get(name) ?? 0, "activity", "activities")}`;
    return titleOf(activities.find(({ id }) => id === name) ?? { id: name });
  }

  function itemFor(key) {
    const remove = button("button.link", "Unlock", () => {
      change(() => locks.delete(key));
      wanted.focus();
    });
    remove.setAttribute("aria-label", `Unlock ${wordsFor(key)}`);
    controls.set(key, remove);
    return html("li", html("span", wordsFor(key)), remove);
  }

  function change(edit) {
    edit();
    controls.clear();
    fill(list, [...locks].map(itemFor)).hidden = !locks.size;
    list.dispatchEvent(new Event("input", { bubbles: true }));
  }

  /** Locks the activity that is typed. False if there is no such one. */
  function takeTyped() {
    const text = wanted.value.trim().toLowerCase();
    const called = (words) => activities.filter((activity) => words(activity).toLowerCase() === text);
    const [activity, another] = [titleOf, ({ id }) => id, nameOf].map(called).find((found) => found.length) ?? [];
    problem.remove();
    if (!text) return true;
    if (!activity || another) {
      fill(problem, `${another ? "Several activities have" : "No activity has"} that name. Pick one from the list.`);
      wanted.parentElement.after(problem);
      return false;
    }
    wanted.value = "";
    change(() => locks.add(lockKey("id", activity.id)));
    return true;
  }

  function takeBranch() {
    if (branch.value) change(() => locks.add(lockKey("wbs", branch.value)));
    branch.value = "";
  }

  const onkeydown = (event) => event.key === "Enter" && (event.preventDefault(), takeTyped());
  const wanted = html("input", { name: "lock-activity", list: "lockable", autocomplete: "off", onkeydown });
  const branch = select({ name: "lock-branch" }, [
    ["", "Choose…"],
    ...[...branches.keys()].map((path) => [path, path]),
  ]);
  const picker = (label, control, help, action) => {
    const element = field(label, control, help);
    const lock = button("button", "Lock", action);
    lock.setAttribute("aria-label", `Lock the ${control === branch ? "branch" : "activity"}`);
    element.firstChild.after(html("div.picker", control, lock));
    return element;
  };
  const options = activities.map((activity) => html("option", { value: titleOf(activity) }));
  const fields = [
    picker("Activity to lock", wanted, "It keeps the plan’s own dates and crew. Type its name or id.", takeTyped),
    branches.size && picker("WBS branch to lock", branch, "All the work under it does.", takeBranch),
  ];
  fields[0].append(html("datalist", { id: "lockable" }, options));
  change(() => {});

  return {
    element: html("div.stack", html("div.fields.wide", fields), list),
    controls,
    /** Takes what is picked but not yet locked. False, with the focus there, if that names no activity. */
    settle: () => (takeBranch(), takeTyped() || (wanted.focus(), false)),
    changes: () =>
      Object.fromEntries([
        ...before.filter((key) => !locks.has(key)).map((key) => [key, "none"]),
        ...[...locks].filter((key) => !before.includes(key)).map((key) => [key, "yes"]),
      ]),
  };
}

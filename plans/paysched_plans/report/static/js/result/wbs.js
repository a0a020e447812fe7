// Groups rows by their WBS. A branch has all the `rows` under it, its `own` among them, and its `branches` by name.

import { endsOf } from "./project.js";

const SEPARATOR = " / ";

export const wbsOf = (row) => row.activity.labels?.wbs ?? "";

/** The root, whose `branches` come in the order of their first rows. */
export function wbsTree(rows) {
  const newBranch = (fields) => ({ rows: [], own: [], branches: new Map(), ...fields });
  const root = newBranch({ key: "", level: 0 });
  for (const row of rows) {
    let parent = root;
    for (const name of wbsOf(row) ? wbsOf(row).split(SEPARATOR) : []) {
      if (!parent.branches.has(name))
        parent.branches.set(name, newBranch({ key: parent.key + SEPARATOR + name, name, level: parent.level + 1 }));
      parent = parent.branches.get(name);
      parent.rows.push(row);
    }
    parent.own.push(row);
  }
  return root;
}

/** The lines of the chart, each { item, level, parent, open }: the item is a row or a branch, and the parent a line. */
export function linesOf(root, isOpen) {
  const lines = [];
  function add(branch, parent) {
    const level = branch.level + 1;
    for (const item of branch.own) lines.push({ item, level, parent });
    for (const item of branch.branches.values()) {
      const line = { item, level, parent, open: isOpen(item) };
      lines.push(line);
      if (line.open) add(item, line);
    }
  }
  add(root);
  return lines;
}

/** The keys of the branches that hold a row. */
export function keysAbove(row) {
  let key = "";
  return wbsOf(row)
    .split(SEPARATOR)
    .map((name) => (key += SEPARATOR + name));
}

export const depthOf = (rows) =>
  rows.reduce((most, row) => Math.max(most, wbsOf(row) ? wbsOf(row).split(SEPARATOR).length : 0), 0);

/** From the first start of some rows to their last finish, with their least float. */
export function summaryOf(rows) {
  if (!rows.length) return undefined;
  const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
  const floats = rows.map(({ float }) => float).filter((days) => days !== undefined);
  return {
    startDay: least(rows.map(({ startDay }) => startDay)),
    startPoint: least(rows.map((row) => endsOf(row).start)),
    finishDay: -least(rows.map(({ finishDay }) => -finishDay)),
    float: floats.length ? least(floats) : undefined,
  };
}

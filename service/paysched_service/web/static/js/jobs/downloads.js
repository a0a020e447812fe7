// The menu from which a result is downloaded.

import { call } from "../app/connect.js";
import { save } from "../app/files.js";
import { adviceOf } from "../app/jobs.js";
import { button } from "../app/page.js";
import { html } from "../common/dom.js";
import { findingList, notice } from "../common/parts.js";

const FORMATS = [
  ["html", "Report", "One file to send or print"],
  ["xlsx", "Excel workbook", "Schedule, cash flow and resources"],
  ["xer", "Primavera P6", "Your own XER with the new dates"],
  ["xml", "Microsoft Project", "As XML"],
  ["csv", "CSV", "One row for each activity"],
  ["json", "JSON", "For other programs"],
];

/** Whether the file is an XER, or XML whose root is P6's. */
function isFromP6({ file } = {}) {
  return /\.(xer|pmxml)$/i.test(file?.name) || atob(file?.content?.slice(0, 2000) ?? "").includes("APIBusinessObjects");
}

/**
 * Saves a file whose name is the plan's and then `ending`. `status` is the feedback in which to show failures, and what
 * the format could not express.
 */
export function download({ request: { instance, source }, result, advice }, ending, status, signal) {
  const stem = (source?.file.name?.replace(/\.\w+$/, "") || instance.name || "plan")
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .slice(0, 80);
  return status.run("Writing the file…", "The file could not be written", async () => {
    const wanted = { instance, result, advice, source, name: `${stem}-${ending}` };
    const { file, mediaType, warnings } = await call("PlanService/ExportPlan", wanted, signal);
    save(file, mediaType);
    return (
      warnings &&
      notice("warning", `${file.name} is saved, but its format cannot say everything`, findingList(warnings))
    );
  });
}

/** A job's report also has its advice, if that has been asked for. */
export function downloadMenu({ id, request, result }, status, signal) {
  const menu = html("details.menu", html("summary.button.primary", "Download"));

  function close() {
    menu.open = false;
    menu.firstChild.focus();
  }

  const item = ([extension, name, help]) =>
    button("button", [name, html("span.help", help)], () => {
      close();
      const advice = extension === "html" ? adviceOf.get(id) : undefined;
      download({ request, result, advice }, `schedule.${extension}`, status, signal);
    });
  menu.append(
    html("div", FORMATS.filter(([extension]) => extension !== "xer" || isFromP6(request.source)).map(item)),
  );
  menu.addEventListener("keydown", ({ key }) => key === "Escape" && close());
  document.addEventListener("click", ({ target }) => menu.contains(target) || (menu.open = false), { signal });
  return menu;
}

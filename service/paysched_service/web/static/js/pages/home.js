// The first page: choose a plan.

import { call } from "../app/connect.js";
import { fileButton, fileMessage } from "../app/files.js";
import { button, errorNotice, feedback } from "../app/page.js";
import { html } from "../common/dom.js";
import { card } from "../common/parts.js";
import { jobTable } from "../jobs/job-table.js";
import { draftOfSource, opened } from "../setup/draft.js";
import { readingForm, withoutOptions } from "../setup/reading-form.js";

const RECENT_JOBS = 5;
const STEPS = [
  ["Open your plan", "Its activities, links, calendars and resources are read as they are."],
  ["State the contract", "Billing, retention, days to pay, overhead and your credit limit."],
  ["See what pays", "The schedule worth most to you, what it gains, and why."],
];

async function exampleSource(signal) {
  const response = await fetch("example.json", { signal });
  return { file: await fileMessage(new File([await response.blob()], "example.json")) };
}

export async function homePage(signal) {
  const { jobs } = await call("JobService/ListJobs", { pageSize: RECENT_JOBS }, signal);
  const status = feedback();

  const open = (name, makeSource) =>
    status.run(`Reading ${name}…`, `${name} could not be read`, async () => {
      const source = await makeSource();
      try {
        opened.draft = await draftOfSource(source, signal);
        location.hash = "/terms";
      } catch (error) {
        if (error.code !== "invalid_argument") throw error;
        // Some faults, such as a missing start date, are ones that terms can put right.
        const withTerms = fileButton("button.link", "Read it with a terms file", (terms) =>
          open(name, async () => ({ ...source, terms: await fileMessage(terms) })),
        );
        const { faults } = error;
        const reading = readingForm(source, { findings: faults }, (fields) =>
          open(name, () => ({ ...source, ...fields })),
        );
        const inJson = /\.json$/i.test(source.file.name);
        const shown = { faults: faults?.map(withoutOptions), message: error.message, inJson };
        return errorNotice(`${name} could not be read`, shown, withTerms, reading);
      }
    });
  const openFile = (file) => file && open(file.name, async () => ({ file: await fileMessage(file) }));

  const zone = html(
    "div.drop-zone",
    {
      ondragover: () => zone.classList.add("is-over"),
      ondragleave: () => zone.classList.remove("is-over"),
      ondrop: ({ dataTransfer }) => {
        zone.classList.remove("is-over");
        openFile(dataTransfer.files[0]);
      },
    },
    html("h2", "Drop a plan here"),
    html("p.lead", "Primavera P6, Microsoft Project, Excel, CSV, JSON or PSPLIB"),
    html(
      "div.actions",
      fileButton("button.primary", "Choose a file", openFile),
      button("button", "Try the example", () => open("the example", () => exampleSource(signal))),
    ),
  );
  const welcome = html(
    "div.welcome",
    html("h1", { tabindex: -1 }, "Find the schedule that pays best"),
    html("p", "When you do the work decides when you are paid, what you spend and what you must borrow."),
  );
  const steps = html(
    "ol.steps",
    STEPS.map(([title, text]) => html("li", html("h3", title), html("p.lead", text))),
  );
  return html("div.stack.home", welcome, status.element, zone, jobs ? card("Recent jobs", "", jobTable(jobs)) : steps);
}

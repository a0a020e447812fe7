// The API key. It is asked for when the server wants one, and kept until the tab is closed.

import { html } from "../common/dom.js";
import { notice } from "../common/parts.js";

const STORED_AS = "paysched-api-key";
let question;
let forgetButton;

export const apiKey = () => sessionStorage.getItem(STORED_AS);

export function offerToForgetKey(button) {
  forgetButton = button;
  button.hidden = !apiKey();
  button.addEventListener("click", () => {
    sessionStorage.removeItem(STORED_AS);
    location.reload();
  });
}

/** Resolves once the user has given a key. Calls that are refused at the same time share one question. */
export function askForKey() {
  question ??= new Promise(showDialog).then(() => (question = undefined));
  return question;
}

function showDialog(resolve) {
  // A header can carry nothing but visible ASCII.
  const input = html("input", {
    id: "api-key",
    type: "password",
    required: true,
    pattern: "\\s*[!-~]+\\s*",
    autocomplete: "current-password",
  });
  const onsubmit = (event) => {
    event.preventDefault();
    sessionStorage.setItem(STORED_AS, input.value.trim());
    forgetButton.hidden = false;
    dialog.remove();
    resolve();
  };
  const form = html(
    "form.stack",
    { onsubmit },
    html(
      "header",
      html("h2", { id: "key-title" }, "This server needs a key"),
      html("p.lead", "Ask whoever runs it. The key is kept until you close this tab."),
    ),
    apiKey() && notice("error", "That key was not accepted"),
    html("div.field", html("label", { for: "api-key" }, "API key"), input),
    html("button.primary", "Continue"),
  );
  // Nothing works without a key, so Escape does not dismiss the question.
  const dialog = html(
    "dialog",
    { "aria-labelledby": "key-title", onclose: () => dialog.isConnected && dialog.showModal() },
    form,
  );
  document.body.append(dialog);
  dialog.showModal();
}

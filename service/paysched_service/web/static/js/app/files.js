// Between the browser's files and the contract's `File` message, whose content is base64.

import { html } from "../common/dom.js";

const MOST_MEBIBYTES = 64;

export async function fileMessage(file) {
  if (file.size > MOST_MEBIBYTES * 2 ** 20) throw new Error(`It is larger than the limit of ${MOST_MEBIBYTES} MiB.`);
  const address = await new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () =>
      reject(new Error("The browser could not read it. Is it a folder, or open in another program?"));
    reader.readAsDataURL(file);
  });
  return { name: file.name, content: address.split("base64,")[1] };
}

export const textFile = (name, text) => fileMessage(new File([text], name));

const bytesOf = ({ content = "" }) => Uint8Array.from(atob(content), (character) => character.charCodeAt(0));

export const textOf = (file) => new TextDecoder().decode(bytesOf(file));

export function save(file, type) {
  const href = URL.createObjectURL(new Blob([bytesOf(file)], { type }));
  html("a", { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A button that opens the file chooser. */
export function fileButton(look, text, onFile) {
  const onchange = () => {
    const [file] = input.files;
    // Otherwise the same file, once corrected, could not be chosen again.
    input.value = "";
    if (file) onFile(file);
  };
  const input = html("input", { type: "file", hidden: true, onchange });
  return [html(look, { type: "button", onclick: () => input.click() }, text), input];
}

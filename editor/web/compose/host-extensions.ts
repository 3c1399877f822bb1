import type { AnyExtension } from "@tiptap/core";
import { isRecord } from "../../../scaffolds/runtime/mail/data.js";
import { EmailError, messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import { SHARED_MODULES_GLOBAL } from "../../compose/shared-modules.js";
import { call } from "../state/request.js";
import type { Command } from "./menus/commands.js";

export interface HostExtensions {
  extensions: AnyExtension[];
  commands: Command[];
}

const isExtension = (value: unknown): boolean =>
  isRecord(value) && ["node", "mark", "extension"].includes(String(value.type)) && isRecord(value.config);
const isCommand = (value: unknown): boolean =>
  isRecord(value) && typeof value.title === "string" && typeof value.command === "function";

/** Loads what the host's `_composer.tsx` exports. */
export async function loadHostExtensions(path: string | undefined): Promise<HostExtensions> {
  if (!path) return { extensions: [], commands: [] };
  // Fetched first, because a failed `import()` doesn't give the server's error message.
  await call("compose/extensions.js");
  Reflect.set(globalThis, SHARED_MODULES_GLOBAL, (await import("./shared-modules.js")).sharedModules);
  const refuse = (problem: string, hint: string): EmailError =>
    new EmailError("extension_failed", `${path} ${problem}.`, hint);
  const address = `/api/compose/extensions.js?at=${Date.now()}`;
  const { extensions, commands = [] } = await import(address).catch((error: unknown) => {
    throw refuse(`threw: ${messageOf(error)}`, "Correct it, and try again.");
  });
  if (!Array.isArray(extensions) || !extensions.every(isExtension)) {
    throw refuse("exports no list of extensions", "Write `export const extensions = [MyNode]`.");
  }
  if (!Array.isArray(commands) || !commands.every(isCommand)) {
    throw refuse("exports `commands` that can't be used", "Give each a title and a command.");
  }
  const withoutRenderer = extensions.find(
    ({ type, config }) => type !== "extension" && !config.renderToReactEmail,
  );
  if (withoutRenderer)
    throw refuse(
      `has no renderToReactEmail for "${withoutRenderer.name}"`,
      "Wrap it with EmailNode.from or EmailMark.from.",
    );
  return { extensions, commands };
}

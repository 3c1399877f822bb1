import { posix, win32 } from "node:path";
import type { Host } from "../../core/host/host.js";
import { type Question, text, wrongCall } from "../question.js";

export const libQuestion: Question<string> = text({
  flag: "--lib-dir",
  prompt: "Which folder gets email.ts and automations.ts? Default: lib",
  parse(typed) {
    const folder = posix.normalize(typed.replaceAll("\\", "/")).replace(/\/$/, "");
    if (win32.isAbsolute(typed) || folder.split("/")[0] === ".." || /["'`\p{Cc}]/u.test(folder)) {
      throw wrongCall(
        `--lib-dir can't be ${JSON.stringify(typed)}.`,
        "Name a folder inside the app, such as src/lib/mail.",
      );
    }
    return folder;
  },
});

/** Once its files are written the folder stays: a new one would leave them behind without a word. */
export function libFolder({ layout, manifest }: Host, wanted: string | undefined): string {
  const isWritten = manifest?.setup.send || manifest?.setup.sendOnly;
  if (wanted === undefined || wanted === layout.lib || !isWritten) return wanted ?? layout.lib;
  throw wrongCall(
    `The sending code is already in ${layout.lib}.`,
    "To move it, move its files and change their paths in email-automater.json.",
  );
}

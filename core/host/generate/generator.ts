import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { ownPackage, packageRoot } from "../../package-root.js";
import { isOlder } from "../detect/package-json.js";
import type { Generator, Manifest } from "../manifest.js";

/** Templates are the user's from the start, so a change to ours is no upgrade. */
function runtimeFiles(dir: string): string[] {
  return readdirSync(dir, { withFileTypes: true })
    .filter(({ name }) => name !== "emails" && !/^\.|\.test\./.test(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => (entry.isDirectory() ? runtimeFiles(join(dir, entry.name)) : join(dir, entry.name)));
}

/** This copy of the tool. It reads the scaffolds and parses none, so that `status` can afford it. */
export function currentGenerator(): Generator {
  const { version } = ownPackage();
  const hash = createHash("sha256").update(version);
  for (const file of runtimeFiles(join(packageRoot, "scaffolds"))) {
    hash.update(readFileSync(file, "utf8").replaceAll("\r\n", "\n"));
  }
  return { version, fingerprint: hash.digest("hex").slice(0, 16) };
}

const numbers = (version: string): number[] => String(version).split(/\D/, 3).map(Number);

/** Set where a teammate's newer copy wrote this host's code, which ours would take back. */
export function downgradeError(manifest: Manifest | undefined): EmailError | undefined {
  const [ours, theirs] = [ownPackage().version, manifest?.generator?.version];
  if (!theirs || !isOlder(numbers(ours), numbers(theirs))) return undefined;
  const message = `This app's code is from email-automater ${theirs}, and this is ${ours}.`;
  return new EmailError("newer_code", message, "Update email-automater.");
}

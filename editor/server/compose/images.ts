import { mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Host } from "../../../core/host/host.js";
import { writeAtomically } from "../../../core/host/plan/transaction.js";
import { EmailError, messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../../scaffolds/runtime/mail/message.js";
import { withTimeout } from "../../../scaffolds/runtime/mail/timeout.js";
import { findSource, shortHash } from "./files.js";

const HOOK = "_upload-image";
const HOOK_TIMEOUT_MS = 60_000;

/** The type is detected from a file's first bytes, read as Latin-1. */
const TYPES = [
  { extension: "png", type: "image/png", start: /^\x89PNG\r\n.\n.{4}IHDR/s },
  { extension: "jpg", type: "image/jpeg", start: /^\xff\xd8\xff/ },
  { extension: "gif", type: "image/gif", start: /^GIF8[79]a/ },
  { extension: "webp", type: "image/webp", start: /^RIFF.{4}WEBP/s },
];

interface Upload {
  bytes: Uint8Array;
  /** A hash of the content, with the extension of its type. */
  name: string;
  type: string;
}

/** The folder that the host serves at `/email/`. */
export function imageFolder({ root, framework }: Host, env: Env): string {
  return resolve(root, env.EMAIL_PUBLIC_DIR || (framework === "sveltekit" ? "static" : "public"), "email");
}

async function callHook(host: Host, path: string, env: Env, upload: Upload): Promise<string> {
  const { loadTemplate } = await import("../../../core/templates/load.js");
  const source = { name: HOOK, file: join(host.root, path), placeholder: false };
  const { module } = await loadTemplate(source, {
    root: host.root,
    env,
    required: [],
    exported: "uploadImage",
  });
  // The loader has checked that it is a function, and types it as a component.
  const hook = module.default as (upload: Upload) => unknown;
  const address = await withTimeout(HOOK_TIMEOUT_MS, "it", () => hook(upload)).catch((error: unknown) => {
    throw new EmailError("upload_failed", `uploadImage failed: ${messageOf(error)}.`, `See ${path}.`);
  });
  if (typeof address === "string" && /^https?:\/\//i.test(address)) return address;
  const hint = `Make it return the image's https address, in ${path}.`;
  throw new EmailError("upload_failed", "uploadImage returned no address.", hint);
}

/** Returns the URL to put in the document. */
export async function storeImage(host: Host, env: Env, bytes: Uint8Array): Promise<string> {
  const start = Buffer.from(bytes.subarray(0, 16)).toString("latin1");
  const kind = TYPES.find((candidate) => candidate.start.test(start));
  if (!kind) {
    const hint = "Export it as a PNG or JPEG.";
    throw new EmailError("not_an_image", "The file is not a PNG, JPEG, GIF or WebP.", hint);
  }
  const name = `${shortHash(bytes)}.${kind.extension}`;
  const hook = findSource(host, HOOK);
  if (hook) return callHook(host, hook, env, { bytes, name, type: kind.type });
  const folder = imageFolder(host, env);
  try {
    mkdirSync(folder, { recursive: true });
    writeAtomically(join(folder, name), bytes);
  } catch (error) {
    const hint = "Make that folder writable, or name another in EMAIL_PUBLIC_DIR.";
    throw new EmailError(
      "upload_failed",
      `The image can't be written to ${folder}: ${messageOf(error)}.`,
      hint,
    );
  }
  return `/email/${name}`;
}

import { posix } from "node:path";
import { CONFIG_FILE } from "../../../scaffolds/runtime/config/file.js";
import { type Data, readPath } from "../../../scaffolds/runtime/mail/data.js";
import { MANIFEST_FILE } from "../../host/manifest.js";
import type { Place } from "../result.js";
import type { Listing } from "./files.js";
import { placeInSettings, readSettings, recordOf } from "./files.js";

/** The generated runtime is treated as a package of this name. */
export const GENERATED = "email-automater";

/** A host that has run `init`. */
export interface GeneratedHost {
  dir: string;
  templates: string;
  runtime: string[];
  provider: string;
  automations: Data[];
  /** The first line of the config that holds this JSON value. */
  placeOf(text: unknown): Place;
}

export function findGeneratedHosts(listing: Listing): GeneratedHost[] {
  const manifests = [...listing.files].filter((file) => posix.basename(file) === MANIFEST_FILE);
  return manifests.map((manifestFile) => {
    const dir = posix.dirname(manifestFile);
    const manifest = readSettings(listing, manifestFile);
    const file = posix.join(dir, CONFIG_FILE);
    const config = readSettings(listing, file);
    const runtime = Object.keys(recordOf(manifest.files))
      .filter((path) => path.startsWith(`${readPath(manifest, "setup.layout.runtime")}/`))
      .map((path) => posix.join(dir, path));
    return {
      dir,
      runtime,
      templates: posix.join(dir, String(readPath(manifest, "setup.layout.templates"))),
      provider: String(readPath(config, "provider.adapter") ?? readPath(manifest, "setup.provider")),
      automations: Array.isArray(config.automations) ? config.automations.map(recordOf) : [],
      placeOf: (text) => placeInSettings(listing, file, text),
    };
  });
}

/** Whether this is a module of the vendored runtime. Its first line says so, even where no manifest lists it. */
export function isVendored(listing: Listing, file: string): boolean {
  return (
    /(^|\/)vendor\/[^/]+\.[cm]?[jt]sx?$/.test(file) &&
    /^\/\/ @generated\b.*email-automater/.test(listing.read(file) ?? "")
  );
}

/** The path of the original template, from a migrated component's header comment. */
export function originOf(text: string): string | undefined {
  return /^\/\/ Migrated from (.*)\.$/m.exec(text)?.[1];
}

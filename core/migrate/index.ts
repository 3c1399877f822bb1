import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { packagesFor } from "../host/generate/packages.js";
import { planTsconfig } from "../host/generate/tsconfig.js";
import { givenPath } from "../host/given-path.js";
import type { Host } from "../host/host.js";
import type { Plan } from "../host/plan/plan.js";
import { isFile } from "../host/text-file.js";
import { sourceOf } from "../scanner/engines/engine.js";
import { ENGINES, engineOf } from "../scanner/engines/index.js";
import type { ScanResult, Skipped } from "../scanner/result.js";
import type { Replacement } from "./call-sites.js";
import { chooseTemplates, refuseWorkspaceRoot } from "./choose.js";
import { type LayoutTemplate, layoutOf } from "./layouts.js";
import type { Migration } from "./result.js";

export type { Migration, Replacement };

export interface MigrationRequest {
  /** Absolute paths. When empty, every template that the scan finds is migrated. */
  files: string[];
  /** When undefined, each template's layout is looked for. */
  layout: LayoutTemplate | "none" | undefined;
}

export interface MigrationResult {
  found: ScanResult;
  migrations: Migration[];
  skipped: Skipped[];
  callSites: Replacement[];
  /** Undefined when no template could be converted. */
  plan: Plan | undefined;
}

type Folders = Parameters<typeof givenPath>[1];
type Progress = <Result>(
  label: string,
  work: (update: (label: string) => void) => Promise<Result>,
) => Promise<Result>;

function templatePath(typed: string, folders: Folders): string {
  const file = givenPath(typed, folders);
  if (!isFile(file)) {
    const hint = "Name template files, or none to migrate all that `email-automater explore` finds.";
    throw new EmailError("not_found", `${typed} isn't a file.`, hint);
  }
  if (engineOf(file)) return file;
  const known = ENGINES.flatMap(({ extensions }) => extensions).join(" ");
  throw new EmailError(
    "unknown_engine",
    `${typed} isn't a template that can be migrated.`,
    `The supported extensions are ${known}.`,
  );
}

/** Checks the paths from the command line. */
export function parseRequest(
  { files = [], layout }: { files?: string[]; layout?: string },
  folders: Folders,
): MigrationRequest {
  return {
    files: [...new Set(files.map((file) => templatePath(file, folders)))],
    layout:
      layout === undefined || layout === "none" ? layout : layoutOf(sourceOf(templatePath(layout, folders))),
  };
}

/** Scans the host, then converts and proves each template. Writes nothing. */
export async function migrate(
  host: Host,
  request: MigrationRequest,
  env: Env,
  progress: Progress,
): Promise<MigrationResult> {
  // The compiler, the bundler and the formatter are slow to load, so a wrong call fails before they do.
  const { scan } = await import("../scanner/index.js");
  const found = await progress("Scanning", () => scan(host.root));
  const { wanted: chosen, skipped } = chooseTemplates(host.root, request.files, found);
  const wanted = chosen.map((each) => ({ ...each, layout: request.layout }));
  if (!host.manifest) await refuseWorkspaceRoot(host, wanted, skipped);

  const { migrateAll } = await import("./convert.js");
  const { migrations, files } = await progress("Migrating", (update) =>
    migrateAll(host, wanted, env, update),
  );
  const { replacements, callContextOf: surroundingsOf } = await import("./call-sites.js");
  const callSites = replacements(found.callSites, migrations, (place) => surroundingsOf(host, place));
  if (files.length === 0) return { found, migrations, skipped, callSites, plan: undefined };
  const plan = {
    files: host.language === "typescript" ? [...files, planTsconfig(host)] : files,
    packages: packagesFor(host, ["react", "react-dom", "react-email"]),
  };
  return { found, migrations, skipped, callSites, plan };
}

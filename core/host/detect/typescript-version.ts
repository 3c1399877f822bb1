import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { Host } from "../host.js";
import { hostVersion, installedVersion, isOlder } from "./package-json.js";

/** An older compiler can't read the generated code or zod's types, so a build that passes today would break. */
export function refuseOldTypeScript({ root, packageJson, language }: Host): void {
  const version = hostVersion(root, packageJson, "typescript");
  // A range such as ^5.1.3 installs a version that is new enough.
  const least = installedVersion(root, "typescript") ? [5, 3] : [5];
  if (language !== "typescript" || !isOlder(version, least)) return;
  throw new EmailError(
    "old_typescript",
    `This app has TypeScript ${version?.join(".")}, and the generated code needs 5.3 or later.`,
    "Upgrade typescript and @types/node first. If the app's build doesn't check types, pass --force.",
  );
}

import type { Host } from "../../core/host/host.js";
import { readPath } from "../../scaffolds/runtime/mail/data.js";

/** NestJS's stock Jest settings know no JSX, so each test that reaches `sendEmail` would fail to load. */
export function jestWarnings({ packageJson, language }: Host): string[] {
  const extensions = readPath(packageJson, "jest.moduleFileExtensions");
  if (language !== "typescript" || !Array.isArray(extensions) || extensions.includes("tsx")) return [];
  return [
    'Jest can\'t load the templates. Under "jest" in package.json, add "tsx" to moduleFileExtensions, and let transform match .tsx files.',
  ];
}

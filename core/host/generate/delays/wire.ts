import { join } from "node:path";
import type { Routing } from "../../detect/route-paths.js";
import type { Host } from "../../host.js";
import { setJsonValue } from "../../json-edit.js";
import { readTextFile } from "../../text-file.js";
import type { Wiring } from "../frameworks/framework.js";
import { STRATEGIES } from "./index.js";
import type { Script, Strategy } from "./strategy.js";

const FILE = "package.json";

/** Adds this strategy's scripts, and takes out those of another. A script that the user wrote or changed stays. */
function wireScripts(host: Host, wanted: Script[]): Wiring {
  const before = readTextFile(join(host.root, FILE))?.text ?? "{}\n";
  const current = host.packageJson.scripts ?? {};
  const ours = new Map(
    STRATEGIES.flatMap(({ scripts }) => scripts?.(host) ?? []).map((script) => [script.name, script]),
  );
  const instructions: string[] = [];
  let content = before;
  for (const { name, command } of ours.values()) {
    const [found, needed] = [current[name], wanted.some((script) => script.name === name)];
    if (found === undefined) {
      if (needed) content = setJsonValue(content, ["scripts", name], command);
    } else if (found === command) {
      if (!needed) content = setJsonValue(content, ["scripts", name], undefined);
    } else if (needed && !String(found).includes("/delays/")) {
      instructions.push(
        `${FILE} has its own ${name} script, which stays. Add ours under another name:\n  ${command}`,
      );
    } else if (!needed && String(found).includes("/delays/")) {
      instructions.push(`Take the ${name} script out of ${FILE}: what it runs is no longer needed.`);
    }
  }
  return { files: content === before ? [] : [{ path: FILE, content, policy: "merged" }], instructions };
}

/** What joins a strategy to the app's own files. */
export function wireStrategy(host: Host, strategy: Strategy, routing: Routing): Wiring[] {
  const scripts = wireScripts(host, strategy.scripts?.(host) ?? []);
  return strategy.wire ? [scripts, strategy.wire(host, routing)] : [scripts];
}

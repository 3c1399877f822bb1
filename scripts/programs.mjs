import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The programs that tests and benches run for real, by the Debian package that has each. */
const PROGRAMS = [
  { names: ["initdb"], apt: "postgresql", brew: "postgresql" },
  { names: ["redis-server"], apt: "redis-server", brew: "redis" },
  { names: ["go"], apt: "golang-go", brew: "go" },
  { names: ["tmux"], apt: "tmux", brew: "tmux" },
  { names: ["chromium", "chromium-browser", "google-chrome"], apt: "chromium", brew: "chromium" },
];

/** @param {string[]} names @returns {string | undefined} */
export function findProgram(...names) {
  // Debian keeps PostgreSQL's server programs off the PATH.
  const postgres = "/usr/lib/postgresql";
  const versions = existsSync(postgres)
    ? readdirSync(postgres).map((version) => join(postgres, version, "bin"))
    : [];
  const folders = [...(process.env.PATH ?? "").split(delimiter), ...versions.reverse()];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** @returns {import("../skill/prepare.mjs").Problem | undefined} */
export function installPrograms() {
  const missing = PROGRAMS.filter(({ names }) => !findProgram(...names));
  if (missing.length === 0) return undefined;
  const apt = `apt-get update && apt-get install -y --no-install-recommends ${missing.map((entry) => entry.apt).join(" ")}`;
  if (process.getuid?.() === 0 && findProgram("apt-get")) {
    const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
    if (spawnSync(apt, { shell: true, stdio: ["ignore", 2, 2], env }).status === 0) return undefined;
  }
  const brew = `brew install ${missing.map((entry) => entry.brew).join(" ")}`;
  return {
    message: `The tests need programs that aren't installed: ${missing.map(({ names }) => names[0]).join(", ")}.`,
    hint: `Run: ${process.platform === "darwin" ? brew : `sudo sh -c '${apt}'`}`,
  };
}

import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { packageRoot } from "../../core/package-root.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { defineAction } from "../action.js";
import { toggle } from "../question.js";

const FOLDERS = [".claude/skills/email", ".agents/skills/email"];

/** This very version, so that a teammate gets the CLI from the repository and not by a name on a registry. */
async function packSelf(): Promise<Uint8Array> {
  const { execa } = await import("execa");
  const folder = mkdtempSync(join(tmpdir(), "email-automater-"));
  try {
    const args = ["pack", "--ignore-scripts", "--silent", "--pack-destination", folder];
    const { failed, stderr } = await execa("npm", args, { cwd: packageRoot, reject: false });
    const [tarball] = readdirSync(folder);
    if (!failed && tarball) return readFileSync(join(folder, tarball));
    throw new EmailError(
      "pack_failed",
      `\`npm pack\` failed. ${stderr}`.trim(),
      "Check that npm is installed.",
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function skillFiles(): Promise<Record<string, Uint8Array | string>> {
  const own = (path: string): Buffer => readFileSync(join(packageRoot, path));
  const pages = ["skill/references", "docs"].flatMap((folder) =>
    readdirSync(join(packageRoot, folder)).flatMap((name) =>
      name.endsWith(".md") ? `${folder}/${name}` : [],
    ),
  );
  return {
    ...Object.fromEntries(["SKILL.md", ...pages].map((path) => [path, own(path)])),
    "skill/launcher.mjs": own("skill/installed-launcher.mjs"),
    "skill/email-automater.tgz": await packSelf(),
    // Many repositories ignore *.tgz.
    "skill/.gitignore": "!email-automater.tgz\n",
  };
}

export const action = defineAction({
  summary: "Put the /email skill where coding agents find it. Run it again to update the skill.",
  writes: true,
  questions: { global: toggle({ flag: "--global", prompt: "For all your projects, in your home folder" }) },
  async run({ cwd, env }, { given }) {
    const root = given.global ? env.HOME || homedir() : cwd;
    const files = await skillFiles();
    return {
      folderPlan: { root, folders: Object.fromEntries(FOLDERS.map((folder) => [folder, files])) },
      data: { folders: FOLDERS.map((folder) => join(root, folder)) },
      next: `Type \`/email add email to my project\` in your agent.${given.global ? "" : " Commit both folders, and your teammates have it too."}`,
    };
  },
});

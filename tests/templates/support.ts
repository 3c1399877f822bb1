import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { packageRoot } from "../../core/package-root.js";
import { findTemplate } from "../../core/templates/find.js";
import { loadTemplate } from "../../core/templates/load.js";

export const OWN_MODULES = join(packageRoot, "node_modules");
export const KINDS_DIR = join(packageRoot, "scaffolds/emails");
export const PACKAGES = [
  "react",
  "react-dom",
  "react-email",
  "@react-email/components",
  "@react-email/render",
];

/** A real install on React 18, made once. It appears whole or not at all, so test files may race for it. */
export function react18Modules() {
  const folder = join(packageRoot, ".cache/react-18");
  if (!existsSync(folder)) {
    mkdirSync(dirname(folder), { recursive: true });
    const staging = mkdtempSync(`${folder}-`);
    writeFileSync(join(staging, "package.json"), "{}");
    const packages = [
      "react@18",
      "react-dom@18",
      "react-email@6",
      "@react-email/components@1",
      "@react-email/render@2",
    ];
    try {
      execFileSync("npm", ["install", "--no-audit", "--no-fund", ...packages], {
        cwd: staging,
        stdio: "pipe",
      });
      if (!existsSync(folder)) renameSync(staging, folder);
    } finally {
      rmSync(staging, { recursive: true, force: true });
    }
  }
  return join(folder, "node_modules");
}

/** Gives a host these packages, and no others, as links such as pnpm makes. */
export function linkPackages(root, modules, names = PACKAGES) {
  for (const name of names) {
    const link = join(root, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(modules, name), link, "junction");
  }
}

export const load = (root, name, options = {}) =>
  loadTemplate(findTemplate(join(root, "emails"), name), { root, ...options });

/** What the strictest tsc says of a host's templates: nothing, when they compile. */
export function compileTemplates(root) {
  linkPackages(
    root,
    OWN_MODULES,
    [...PACKAGES, "@types/react"].filter((name) => !existsSync(join(root, "node_modules", name))),
  );
  const compilerOptions = {
    module: "NodeNext",
    target: "ES2022",
    lib: ["ES2022"],
    types: [],
    jsx: "react-jsx",
    strict: true,
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
    noUnusedLocals: true,
    noUnusedParameters: true,
    skipLibCheck: true,
    noEmit: true,
  };
  writeFileSync(join(root, "tsconfig.strict.json"), JSON.stringify({ compilerOptions, include: ["emails"] }));
  const tsc = join(OWN_MODULES, "typescript/bin/tsc");
  const { stdout, stderr, status } = spawnSync(process.execPath, [tsc, "-p", "tsconfig.strict.json"], {
    cwd: root,
    encoding: "utf8",
  });
  return status === 0 ? "" : `exit ${status}\n${stdout}${stderr}`;
}

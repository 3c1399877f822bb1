import { expect, test } from "vitest";
import { createResolver } from "./resolve.js";

/** A resolver for these source files, and these JSON files with their contents. */
function resolverFor(sources, settings = {}) {
  const files = new Set([...sources, ...Object.keys(settings)]);
  return createResolver({
    files,
    included: new Set(),
    skipped: [],
    read: (file) => JSON.stringify(settings[file]),
  });
}

test.each([
  ["./mail", "src/mail.ts"],
  ["./mail.js", "src/mail.js"],
  ["./queue.js", "src/queue.ts"],
  ["./jobs", "src/jobs/index.ts"],
  ["./jobs/", "src/jobs/index.ts"],
  ["..", "index.js"],
  ["./welcome.hbs?raw", "src/welcome.hbs"],
  ["./missing", undefined],
  ["mail", undefined],
])("from src/app.ts, %s is %s", (specifier, expected) => {
  const sources = ["mail.ts", "mail.js", "mail/index.ts", "queue.ts", "jobs/index.ts", "welcome.hbs"];
  const resolve = resolverFor(["index.js", ...sources.map((file) => `src/${file}`)]);
  expect(resolve(specifier, "src/app.ts")).toBe(expected);
});

test("the longest tsconfig pattern wins, and a missing target falls back to the next", () => {
  const paths = { "@x/*": ["gone/*", "src/*"], "@x/mail/*": ["mail/*"] };
  const resolve = resolverFor(["src/mail/send.ts", "mail/send.ts", "src/db.ts"], {
    "tsconfig.json": { compilerOptions: { paths } },
  });
  expect(resolve("@x/mail/send", "src/app.ts")).toBe("mail/send.ts");
  expect(resolve("@x/db", "src/app.ts")).toBe("src/db.ts");
});

test("inherited paths start from the config that has them, despite a missing package and a cycle", () => {
  const resolve = resolverFor(["libs/mail.ts"], {
    "apps/api/tsconfig.json": { extends: ["@tsconfig/node20", "../../config/base"] },
    "config/base.json": { extends: "../apps/api", compilerOptions: { paths: { mail: ["../libs/mail"] } } },
  });
  expect(resolve("mail", "apps/api/app.ts")).toBe("libs/mail.ts");
});

test("with baseUrl, a file that imports its own name means the package", () => {
  const resolve = resolverFor(["src/resend.ts"], {
    "tsconfig.json": { compilerOptions: { baseUrl: "src" } },
  });
  expect(resolve("resend", "src/app.ts")).toBe("src/resend.ts");
  expect(resolve("resend", "src/resend.ts")).toBeUndefined();
});

test("each package has its own aliases", () => {
  const resolve = resolverFor(["web/src/mail.ts", "api/src/mail.ts", "api/lib/db.js"], {
    "web/package.json": {},
    "api/package.json": { imports: { "#db": { node: "./lib/db.js" } } },
  });
  expect(resolve("@/mail", "web/src/page.ts")).toBe("web/src/mail.ts");
  expect(resolve("@/mail", "api/src/app.ts")).toBe("api/src/mail.ts");
  expect(resolve("#db", "api/src/app.ts")).toBe("api/lib/db.js");
  expect(resolve("#db", "web/src/page.ts")).toBeUndefined();
});

test("a workspace package that isn't built resolves to its source", () => {
  const exports = { ".": { import: "./dist/esm/main.js" }, "./templates/*": "./dist/views/*.js" };
  const resolve = resolverFor(["mail/src/main.ts", "mail/src/views/reset.tsx"], {
    "mail/package.json": { name: "@acme/mail", exports },
  });
  expect(resolve("@acme/mail", "web/app.ts")).toBe("mail/src/main.ts");
  expect(resolve("@acme/mail/templates/reset", "web/app.ts")).toBe("mail/src/views/reset.tsx");
});

// `npm run dev`: the editor, on the project in EMAIL_PROJECT_DIR, or else on the sample app where there is one.
import { existsSync } from "node:fs";
import { resolve } from "node:path";

const { EMAIL_PROJECT_DIR, INIT_CWD = "." } = process.env;
const sample = existsSync(".demo") ? ".demo" : ".";
const project = EMAIL_PROJECT_DIR ? resolve(INIT_CWD, EMAIL_PROJECT_DIR) : sample;

process.argv.splice(2, 0, "preview", "--cwd", project);
await import(new URL("../dist/cli.js", import.meta.url).href);

// npm's `prepare`, which builds an install from a git URL. npm 10 also runs it when `install` packs an installed
// package, which comes built and has no build script.
import { existsSync } from "node:fs";

const build = new URL("../scripts/build.mjs", import.meta.url);
if (existsSync(build)) await import(build.href);

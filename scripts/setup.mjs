// Readies a fresh clone for `npm start`, `npm test` and `npm run bench`. With --programs, the system programs too.
import { prepare } from "../skill/prepare.mjs";
import { installPrograms } from "./programs.mjs";

const problem =
  prepare({ development: true }) ?? (process.argv.includes("--programs") ? installPrograms() : undefined);
if (problem) {
  console.error(`${problem.message}\n${problem.hint}`);
  process.exit(1);
}

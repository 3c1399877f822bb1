import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import type { Measure } from "./measure.js";

const benches = readdirSync(new URL(".", import.meta.url))
  .filter((file) => file.endsWith(".ts") && file !== "run.ts" && file !== "measure.ts")
  .map((file) => file.slice(0, -3));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : benches;

function verdict({ value, target, unit = "×" }: Measure): string {
  if (!target) return "";
  const met = "atMost" in target ? value <= target.atMost : value >= target.atLeast;
  const bound = "atMost" in target ? `at most ${target.atMost}` : `at least ${target.atLeast}`;
  if (!met) process.exitCode = 1;
  return `  [${met ? "meets" : "MISSES"} ${bound}${unit}]`;
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
for (const name of wanted) {
  if (!benches.includes(name)) throw new Error(`No bench "${name}". There are: ${benches.join(", ")}.`);
  const bench: { default: () => Promise<Measure[]> } = await import(`./${name}.js`);
  console.log(`\n${name}`);
  for (const measure of await bench.default()) {
    console.log(`  ${measure.name}: ${measure.value.toFixed(2)}${measure.unit ?? "×"}${verdict(measure)}`);
    console.log(`    ${measure.detail}`);
  }
}

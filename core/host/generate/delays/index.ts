import { existsSync } from "node:fs";
import { join } from "node:path";
import { declaredRange } from "../../detect/package-json.js";
import type { Host } from "../../host.js";
import type { SendSetup } from "../../manifest.js";
import { bullmq } from "./bullmq.js";
import { cron } from "./cron.js";
import { inline } from "./inline.js";
import { sqs } from "./sqs.js";
import { stepFunctions } from "./step-functions.js";
import type { Strategy } from "./strategy.js";
import { vercel } from "./vercel.js";

/** In order of precedence, for a request's words and a host's signs: "a cron job on Vercel" is Vercel. */
export const STRATEGIES: Strategy[] = [bullmq, vercel, sqs, stepFunctions, cron, inline];

export function strategyName({ delay, backend }: Pick<SendSetup, "delay" | "backend">): string {
  return backend ?? delay;
}

/** The first of these that the host shows a sign of, with that sign. */
export function suggestStrategy(
  { root, packageJson }: Host,
  strategies: Strategy[],
): { strategy: Strategy; sign: string } | undefined {
  return strategies.flatMap((strategy) => {
    const { packages = [], files = [] } = strategy.signs ?? {};
    const sign =
      packages.find((name) => declaredRange(packageJson, name)) ??
      files.find((file) => existsSync(join(root, file)));
    return sign ? [{ strategy, sign }] : [];
  })[0];
}

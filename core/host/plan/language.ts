import type { Host } from "../host.js";
import type { Plan } from "./plan.js";

/** Actions plan TypeScript. This is the one step that gives a JavaScript host JavaScript. */
export async function inHostLanguage(host: Host, plan: Plan): Promise<Plan> {
  if (host.language === "typescript") return plan;
  const { toJavaScript } = await import("../generate/javascript/index.js");
  return {
    ...plan,
    files: await toJavaScript(host, plan.files),
    packages: plan.packages?.filter(({ name }) => !name.startsWith("@types/")) ?? [],
  };
}

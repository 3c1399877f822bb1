import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Host } from "../../host.js";
import { express } from "./express.js";
import { fastify } from "./fastify.js";
import type { Framework } from "./framework.js";
import { hono } from "./hono.js";
import { nestjs } from "./nestjs.js";
import { next, nextPages } from "./next.js";
import { node } from "./node.js";
import { other } from "./other.js";
import { reactRouter } from "./react-router.js";
import { sveltekit } from "./sveltekit.js";

export const FRAMEWORKS: Framework[] = [
  next,
  nextPages,
  express,
  fastify,
  hono,
  nestjs,
  reactRouter,
  sveltekit,
  node,
  other,
];

/** The name of the entry in `FRAMEWORKS` that fits this host. */
export function frameworkFor({ root, sourceDir, framework }: Host): string {
  const has = (folder: string): boolean => existsSync(join(root, sourceDir, folder));
  if (framework === next.name && has("pages") && !has("app")) return nextPages.name;
  return FRAMEWORKS.some(({ name }) => name === framework) ? framework : other.name;
}

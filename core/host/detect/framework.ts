import { declaredRange, type PackageJson } from "./package-json.js";

/** In order of precedence: a NestJS or React Router app may depend on Express too. Not all have a mount of their own. */
const MARKERS = [
  { framework: "next", marker: "next", bundled: true },
  { framework: "sveltekit", marker: "@sveltejs/kit", bundled: true },
  { framework: "react-router", marker: "@react-router/dev", bundled: true },
  { framework: "astro", marker: "astro", bundled: true },
  { framework: "nuxt", marker: "nuxt", bundled: true },
  { framework: "remix", marker: "@remix-run/dev", bundled: true },
  { framework: "tanstack-start", marker: "@tanstack/react-start", bundled: true },
  { framework: "nestjs", marker: "@nestjs/core", bundled: false },
  { framework: "fastify", marker: "fastify", bundled: false },
  { framework: "hono", marker: "hono", bundled: false },
  { framework: "express", marker: "express", bundled: false },
  { framework: "koa", marker: "koa", bundled: false },
  { framework: "hapi", marker: "@hapi/hapi", bundled: false },
  { framework: "adonis", marker: "@adonisjs/core", bundled: false },
  { framework: "elysia", marker: "elysia", bundled: false },
  { framework: "h3", marker: "h3", bundled: false },
];

export function detectFramework(packageJson: PackageJson): string {
  return MARKERS.find(({ marker }) => declaredRange(packageJson, marker))?.framework ?? "node";
}

/** A bundler resolves this framework's imports, and its build may run far from the source folder. */
export function isBundled(framework: string): boolean {
  return MARKERS.some((entry) => entry.framework === framework && entry.bundled);
}

import { defineServer } from "../wiring/server.js";
import type { Framework } from "./framework.js";

export const hono: Framework = defineServer({
  name: "hono",
  label: "Hono, on Node",
  scaffold: "app/mounts/hono-route.ts",
  mention: /\bnew (OpenAPI)?Hono\b/,
  callee: /^(OpenAPI)?Hono$/,
  line: (app) => `${app}.all("/api/automations/*", automationsRoute);`,
});

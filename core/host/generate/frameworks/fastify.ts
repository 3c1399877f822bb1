import { defineServer } from "../wiring/server.js";
import type { Framework } from "./framework.js";

export const fastify: Framework = defineServer({
  name: "fastify",
  label: "Fastify",
  scaffold: "app/mounts/fastify-route.ts",
  mention: /["']fastify["']/,
  callee: /^(fastify|require\(["']fastify["']\))$/i,
  line: (app) => `${app}.addHook("onRequest", automationsRoute);`,
});

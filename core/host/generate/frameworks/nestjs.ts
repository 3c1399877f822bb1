import { defineServer } from "../wiring/server.js";
import type { Framework } from "./framework.js";

/** Nest adds its body parser, guards and global prefix only as it starts, so middleware from `use` is ahead of them. */
export const nestjs: Framework = defineServer({
  name: "nestjs",
  label: "NestJS",
  scaffold: "app/lib/automations-route.ts",
  mention: /\bNestFactory\b/,
  callee: /^NestFactory\.create$/,
  line: (app) => `${app}.use("/api/automations", automationsRoute);`,
});

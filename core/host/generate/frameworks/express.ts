import { defineServer } from "../wiring/server.js";
import type { Framework } from "./framework.js";

export const express: Framework = defineServer({
  name: "express",
  label: "Express",
  scaffold: "app/lib/automations-route.ts",
  mention: /["']express["']/,
  callee: /^(express|require\(["']express["']\))$/i,
  line: (app) => `${app}.use("/api/automations", automationsRoute);`,
});

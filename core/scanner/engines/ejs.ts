import type { Engine } from "./engine.js";

export const ejs: Engine = {
  name: "ejs",
  extensions: [".ejs"],
  load: async () => (await import("../../migrate/readers/ejs.js")).reader,
};

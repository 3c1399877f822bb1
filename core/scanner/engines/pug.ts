import type { Engine } from "./engine.js";

export const pug: Engine = {
  name: "pug",
  extensions: [".pug", ".jade"],
  load: async () => (await import("../../migrate/readers/pug.js")).reader,
};

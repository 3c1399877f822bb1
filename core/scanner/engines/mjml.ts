import type { Engine } from "./engine.js";

export const mjml: Engine = {
  name: "mjml",
  extensions: [".mjml"],
  load: async () => (await import("../../migrate/readers/mjml.js")).reader,
};

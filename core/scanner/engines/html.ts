import type { Engine } from "./engine.js";

export const html: Engine = {
  name: "html",
  extensions: [".html", ".htm"],
  load: async () => (await import("../../migrate/readers/html.js")).reader,
};

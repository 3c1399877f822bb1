import type { Engine } from "./engine.js";

export const handlebars: Engine = {
  name: "handlebars",
  extensions: [".hbs", ".handlebars"],
  load: async () => (await import("../../migrate/readers/handlebars.js")).reader,
};

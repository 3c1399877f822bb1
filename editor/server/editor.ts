import type { Topic } from "../api.js";
import type { Changes } from "./changes.js";
import type { Project } from "./project.js";
import type { Renderer } from "./templates/renderer.js";

/** What every group of routes is given. */
export interface Editor {
  project: Project;
  renderer: Renderer;
  changes: Changes<Topic>;
}

import { join } from "node:path";
import { packageRoot } from "../../core/package-root.js";

/** Where `npm run build` puts the page. */
export const PAGE_DIR = join(packageRoot, "dist", "editor");

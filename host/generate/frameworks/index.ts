import type { Framework } from "./framework.js";
import { next } from "./next.js";
import { express, node } from "./node.js";

export const FRAMEWORKS: Framework[] = [next, express, node];

import { openStore } from "../../runtime/stores/sqlite.js";
import { root } from "./index.js";

export const store = openStore({ root });

import { defineAction } from "../action.js";
import { cancel, retry } from "./change.js";
import { list } from "./list.js";
import { show } from "./show.js";
import { stats } from "./stats.js";

export const action = defineAction({ ...list, subcommands: { list, show, cancel, retry, stats } });

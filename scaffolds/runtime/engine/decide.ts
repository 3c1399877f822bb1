import { parseTime } from "../config/values.js";
import { evaluateCondition } from "../steps/operators.js";

export const readTime = parseTime;
export const testCondition = evaluateCondition;

import { createStore } from "./store.js";

export interface Toast {
  text: string;
  tone: "success" | "warning";
}

export const currentToast = createStore<Toast | undefined>(undefined);
let timer: ReturnType<typeof setTimeout> | undefined;

export function toast(text: string, tone: Toast["tone"] = "success"): void {
  currentToast.set({ text, tone });
  clearTimeout(timer);
  timer = setTimeout(() => currentToast.set(undefined), tone === "success" ? 3000 : 9000);
}

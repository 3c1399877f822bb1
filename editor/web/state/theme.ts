import { createStore, useStore } from "./store.js";

export type Theme = "light" | "dark" | "system";

const KEY = "email-automater.v1.theme";
const stored = localStorage.getItem(KEY);
export const theme = createStore<Theme>(stored === "light" || stored === "dark" ? stored : "system");
document.documentElement.dataset.theme = theme.get();

theme.subscribe(() => {
  document.documentElement.dataset.theme = theme.get();
  localStorage.setItem(KEY, theme.get());
});

const system = matchMedia("(prefers-color-scheme: dark)");
const systemIsDark = createStore(system.matches);
system.addEventListener("change", () => systemIsDark.set(system.matches));

export function useIsDark(): boolean {
  const [chosen, dark] = [useStore(theme), useStore(systemIsDark)];
  return chosen === "system" ? dark : chosen === "dark";
}

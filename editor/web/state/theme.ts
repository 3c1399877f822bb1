import { createStore } from "./store.js";

export type Theme = "light" | "dark" | "system";

const KEY = "email-automater.v1.theme";
const stored = localStorage.getItem(KEY);
export const theme = createStore<Theme>(stored === "light" || stored === "dark" ? stored : "system");
document.documentElement.dataset.theme = theme.get();

theme.subscribe(() => {
  document.documentElement.dataset.theme = theme.get();
  localStorage.setItem(KEY, theme.get());
});

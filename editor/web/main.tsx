import "./no-eval.js";
import "./styles/index.css";
import { createRoot } from "react-dom/client";
import { App } from "./shell/app.js";
import { followServer } from "./state/live.js";

const root = document.getElementById("root");
if (root) followServer(() => createRoot(root).render(<App />));

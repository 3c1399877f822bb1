import { CircleCheck, TriangleAlert } from "lucide-react";
import type { ReactElement } from "react";
import { useStore } from "../state/store.js";
import { currentToast } from "../state/toasts.js";

export function Toaster(): ReactElement {
  const toast = useStore(currentToast);
  return (
    <div role="status">
      {toast && (
        <div className={`toast ${toast.tone}`}>
          {toast.tone === "success" ? <CircleCheck /> : <TriangleAlert />}
          {toast.text}
        </div>
      )}
    </div>
  );
}

import type { ReactElement, ReactNode } from "react";
import { SaveControls } from "./save-controls.js";

interface TopBarProps {
  title: string;
  /** Beside the title. */
  children?: ReactNode;
  actions?: ReactNode;
  /** This view edits the config. */
  edits?: boolean;
}

export function TopBar({ title, children, actions, edits = false }: TopBarProps): ReactElement {
  return (
    <header className="top-bar">
      <h1 className="clip">{title}</h1>
      {children}
      <span className="grow" />
      {actions}
      <SaveControls onlyWhenEdited={!edits} />
    </header>
  );
}

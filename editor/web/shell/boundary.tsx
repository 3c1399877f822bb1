import { FileWarning } from "lucide-react";
import { Component, type ReactNode } from "react";
import { Button } from "../ui/button.js";
import { Empty } from "../ui/empty.js";
import { TopBar } from "./top-bar.js";

/** Catches a view's error, which would otherwise blank the page and lose the unsaved edits. */
export class Boundary extends Component<{ children: ReactNode }, { error: unknown }> {
  override state: { error: unknown } = { error: undefined };

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override render(): ReactNode {
    if (this.state.error === undefined) return this.props.children;
    const retry = <Button onClick={() => this.setState({ error: undefined })}>Try again</Button>;
    return (
      <>
        <TopBar title="Something went wrong" edits />
        <Empty icon={FileWarning} title="This view can’t be shown" action={retry}>
          Your automations’ edits are still here, to save or to undo. {String(this.state.error)}
        </Empty>
      </>
    );
  }
}

// The page `/compose/NAME`. It is loaded lazily, so code outside this folder must not import its dependencies.
import { FileWarning } from "lucide-react";
import { type ReactElement, useEffect, useState } from "react";
import type { Opened } from "../../compose/document.js";
import { TopBar } from "../shell/top-bar.js";
import { request } from "../state/request.js";
import { Button } from "../ui/button.js";
import { Empty } from "../ui/empty.js";
import { aiStatus } from "./ai/ask.js";
import { Composer } from "./composer.js";
import { keepDraft } from "./draft.js";
import { type HostExtensions, loadHostExtensions } from "./host-extensions.js";
import { hostCommands } from "./menus/commands.js";
import { explain, notices } from "./notices.js";

type Loaded = { opened: Opened; host: HostExtensions } | { error: string };

async function load(name: string): Promise<Loaded> {
  try {
    const opened = await request<Opened>("compose/open", { name });
    return { opened, host: await loadHostExtensions(opened.extensions) };
  } catch (error) {
    return { error: explain(error) };
  }
}

function Opening({ name, onAgain }: { name: string; onAgain(): void }): ReactElement {
  const [loaded, setLoaded] = useState<Loaded>();
  useEffect(() => {
    let wanted = true;
    void load(name).then((result) => {
      if (!wanted) return;
      notices.set(new Map());
      if ("opened" in result) {
        aiStatus.set(result.opened.ai);
        hostCommands.set(result.host.commands);
      }
      setLoaded(result);
    });
    return () => {
      wanted = false;
    };
  }, [name]);
  if (loaded && "opened" in loaded) {
    const discard = (): void => {
      keepDraft(loaded.opened, undefined);
      onAgain();
    };
    return <Composer opened={loaded.opened} extensions={loaded.host.extensions} onDiscard={discard} />;
  }
  return (
    <>
      <TopBar title={name || "Composer"} />
      {loaded && (
        <Empty
          icon={FileWarning}
          title="This mail can’t be opened"
          action={<Button onClick={onAgain}>Try again</Button>}
        >
          {loaded.error}
        </Empty>
      )}
    </>
  );
}

export default function ComposeView({ name = "" }: { name: string | undefined }): ReactElement {
  const [attempt, setAttempt] = useState(0);
  return <Opening key={`${attempt} ${name}`} name={name} onAgain={() => setAttempt(attempt + 1)} />;
}

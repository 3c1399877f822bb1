import { FileText } from "lucide-react";
import { type ReactElement, useState } from "react";
import { NewMailButton } from "../compose/links.js";
import { route } from "../state/route.js";
import { useStore } from "../state/store.js";
import { useWorkspace } from "../state/workspace.js";
import { Link } from "../ui/link.js";

const FILTER_FROM = 12;

export function TemplateList(): ReactElement {
  const { templates, project } = useWorkspace();
  const { page, name: openName } = useStore(route);
  const [filter, setFilter] = useState("");
  const shown = templates.filter(({ name }) => name.toLowerCase().includes(filter.trim().toLowerCase()));
  return (
    <section>
      <div className="row spread">
        <h2>Templates</h2>
        <NewMailButton />
      </div>
      {(templates.length >= FILTER_FROM || filter) && (
        <input
          type="search"
          aria-label="Filter templates"
          placeholder="Filter…"
          value={filter}
          onChange={(event) => setFilter(event.target.value)}
        />
      )}
      <ul>
        {shown.map(({ name, path, placeholder }) => (
          <li key={name}>
            <Link
              className="nav-item"
              to={{ page: "templates", name }}
              current={(page === "templates" || page === "compose") && name === openName}
              title={path}
            >
              <FileText />
              <span className="clip">{name}</span>
              {(placeholder || !path) && <span className="tag">{path ? "Empty" : "Sample"}</span>}
            </Link>
          </li>
        ))}
      </ul>
      {shown.length === 0 && (
        <p>{filter ? "No template has that name." : `None in ${project.templatesDir}/ yet.`}</p>
      )}
    </section>
  );
}
